package dev.tautwire.wire.internal;

import dev.tautwire.wire.head.Fields;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.head.KnownField;

/**
 * Makes {@link Fields} line by line, as wire bytes. A line is checked as it is added, more strictly than
 * {@link HeadWriter} would, and never changes afterwards, so the writer can copy it.
 */
public interface BuiltFields {
    /** A constant, so that calls inline. */
    BuiltFields BUILDER = HeadAccess.get().newBuilder();

    /** No lines, and no room for any. */
    Fields NONE = BUILDER.withCapacity(0, 0);

    /** Empty fields with room for this much. */
    Fields withCapacity(int lines, int textLength);

    /** Whether a line fits whose name and value have this length together. */
    boolean hasRoom(Fields fields, long length);

    /** A larger copy, with room for such a line. */
    Fields grow(Fields fields, long length);

    /** A copy that can be added to by itself. */
    Fields copy(Fields fields);

    /** Adds a line, if the value is printable ASCII with no blank at either end. There must be room for it. */
    boolean tryAdd(Fields fields, SpelledName name, CharSequence value);

    /** As the other method, if the name is a token. */
    boolean tryAdd(Fields fields, CharSequence name, CharSequence value);

    /** Whether the table alone says which lines have this name, so that finding them takes no search. */
    boolean findsAtOnce(Fields fields, KnownField field);

    /** False if every line has a known name of its own, so that no other name need be searched for. */
    boolean mayHaveUnknownName(Fields fields);

    /** Whether an earlier line, here or in the others, may have the name of the last one. False is certain. */
    boolean mayRepeatName(Fields fields, Fields others);
}
