package dev.tautwire.netty.internal.headers;

import dev.tautwire.wire.head.BuiltFields;
import dev.tautwire.wire.head.Fields;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.head.KnownField;
import dev.tautwire.wire.head.SpelledName;
import io.netty.util.AsciiString;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The lines of one set of headers: those that were received, then those that were added, under one index. Their bytes
 * never change. A removal is a mark, and a value that cannot be kept as checked bytes is kept beside them.
 */
public final class FieldLines {
    /** Past this many searches, as when a handler looks up every name, an index costs less than searching on. */
    private static final int MAX_SEARCHES = 32;

    /** Setting a field searches for its name, so without an index many would take quadratic time. */
    private static final int MAX_SEARCHED_LINES = 64;

    /** A view keeps its whole array alive, which an observer may do until its exchange ends. */
    private static final int MAX_VIEWED_BYTES = 2048;

    // Room for a usual response, and for what a proxy adds to a head.
    private static final int BUILT_LINES = 12;
    private static final int BUILT_BYTES = 416;
    private static final int ADDED_LINES = 3;
    private static final int ADDED_BYTES = 104;

    private final Fields received;
    private Fields added = BuiltFields.NONE;
    private int searches;
    private @Nullable NameIndex receivedNames;
    private @Nullable NameIndex addedNames;
    /** The removed lines among the first 64. */
    private long removed;

    private @Nullable BitSet removedLater;
    private @Nullable CharSequence @Nullable [] replaced;
    /** Where the lines went in {@link #withoutRemoved}. An entry or iterator from before that still edits them. */
    private @Nullable FieldLines moved;

    public FieldLines(Fields received) {
        this.received = received;
    }

    /** A copy, since an {@link AsciiString} gives its array away, and these bytes are sent without another check. */
    public static AsciiString asciiName(Fields fields, int index) {
        int start = fields.nameStart(index);
        return new AsciiString(fields.array(), start, fields.nameEnd(index) - start, true);
    }

    /** A line's value, over the bytes of its fields if they are few and need no unfolding. */
    public static CharSequence view(Fields fields, int index) {
        if (fields.array().length > MAX_VIEWED_BYTES || fields.hasFolds()) {
            return fields.value(index);
        }
        int start = fields.valueStart(index);
        return new AsciiString(fields.array(), start, fields.valueEnd(index) - start, false);
    }

    public FieldLines copy() {
        FieldLines copy = new FieldLines(received);
        copy.added = added.size() == 0 ? BuiltFields.NONE : BuiltFields.copy(added);
        copy.removed = removed;
        copy.removedLater = removedLater == null ? null : (BitSet) removedLater.clone();
        copy.replaced = replaced == null ? null : replaced.clone();
        return copy;
    }

    /** How many lines there are, less those removed. */
    public int size() {
        return end() - Long.bitCount(removed) - (removedLater == null ? 0 : removedLater.cardinality());
    }

    /** Whether most added lines have been removed again, as in headers that are kept and set over and over. */
    public boolean isMostlyWaste() {
        return added.size() >= 2 * Long.SIZE && added.size() % Long.SIZE == 0 && size() < added.size() / 2;
    }

    /** The lines that remain, in new storage. */
    public FieldLines withoutRemoved() {
        FieldLines kept = new FieldLines(BuiltFields.NONE);
        for (int index = next(-1); index >= 0; index = next(index)) {
            kept.add(name(index), value(index));
        }
        moved = kept;
        return kept;
    }

    /** Changes a line for a view, which may be older than a move. */
    void edit(int index, ObjIntConsumer<FieldLines> change) {
        if (moved == null) {
            change.accept(this, index);
        } else if (!isRemoved(index)) {
            moved.edit(countKeptBefore(index), change);
        }
    }

    private int countKeptBefore(int index) {
        return (int) IntStream.range(0, index).filter(line -> !isRemoved(line)).count();
    }

    private int end() {
        return received.size() + added.size();
    }

    private Fields holderOf(int index) {
        return index < received.size() ? received : added;
    }

    private int local(int index) {
        return index < received.size() ? index : index - received.size();
    }

    /** The first line after {@code index}, which may be -1; or -1. */
    public int next(int index) {
        int next = index + 1;
        while (isRemoved(next)) {
            next++;
        }
        return next < end() ? next : -1;
    }

    /** The next line with this name after one that has it, or the first after -1; or -1. */
    public int next(CharSequence name, int after) {
        return next(StockNames.known(name), name, after);
    }

    public boolean contains(KnownField field) {
        return hasHad(field) && next(field, field.fieldName(), -1) >= 0;
    }

    private boolean hasHad(KnownField field) {
        return added.contains(field) || received.contains(field);
    }

    private int next(@Nullable KnownField known, CharSequence name, int after) {
        int index = after;
        do {
            index = search(known, name, index);
        } while (isRemoved(index));
        return index;
    }

    private int search(@Nullable KnownField known, CharSequence name, int after) {
        int count = received.size();
        if (after < count) {
            int index = known == null ? searchReceived(name, after) : search(received, known, after);
            if (index >= 0) {
                return index;
            }
        }
        int from = Math.max(after - count, -1);
        int index = known == null ? searchAdded(name, from) : search(added, known, from);
        return index < 0 ? -1 : count + index;
    }

    private static int search(Fields fields, KnownField known, int after) {
        return after < 0 ? fields.indexOf(known) : fields.nextIndexOf(known, after);
    }

    private int searchReceived(CharSequence name, int after) {
        if (receivedNames == null) {
            if (received.size() == 0 || ++searches <= MAX_SEARCHES) {
                return received.nextIndexOf(name, after);
            }
            receivedNames = new NameIndex();
        }
        return receivedNames.next(received, name, after);
    }

    private int searchAdded(CharSequence name, int after) {
        if (addedNames == null) {
            if (added.size() <= MAX_SEARCHED_LINES) {
                return added.nextIndexOf(name, after);
            }
            addedNames = new NameIndex();
        }
        return addedNames.next(added, name, after);
    }

    public String name(int index) {
        return holderOf(index).name(local(index));
    }

    AsciiString asciiName(int index) {
        return asciiName(holderOf(index), local(index));
    }

    public String value(int index) {
        CharSequence replacement = replacement(index);
        return replacement == null ? holderOf(index).value(local(index)) : replacement.toString();
    }

    public CharSequence view(int index) {
        return replacement(index) == null ? view(holderOf(index), local(index)) : value(index);
    }

    private @Nullable CharSequence replacement(int index) {
        return replaced == null || index >= replaced.length ? null : replaced[index];
    }

    /** Whether every value is in its line's bytes, so that {@link #hasToken} can be used. */
    public boolean hasOnlyStoredValues() {
        return replaced == null;
    }

    public boolean hasToken(CharSequence name, CharSequence token) {
        for (int index = next(name, -1); index >= 0; index = next(name, index)) {
            if (holderOf(index).hasToken(local(index), token)) {
                return true;
            }
        }
        return false;
    }

    /** Adds a line, if it is of the usual kind that {@link BuiltFields#tryAdd} takes. */
    public boolean tryAdd(CharSequence name, CharSequence value) {
        SpelledName spelled = StockNames.spelled(name);
        return spelled != null
                ? tryAdd(spelled, value)
                : BuiltFields.tryAdd(withRoom((long) name.length() + value.length()), name, value);
    }

    /** As {@link #tryAdd}, if no line has ever had this name. Then adding is setting. */
    public boolean tryAddFirst(SpelledName name, CharSequence value) {
        return !hasHad(name.field()) && tryAdd(name, value);
    }

    private boolean tryAdd(SpelledName name, CharSequence value) {
        return BuiltFields.tryAdd(withRoom((long) name.length() + value.length()), name, value);
    }

    private Fields withRoom(long length) {
        if (!BuiltFields.hasRoom(added, length)) {
            makeRoom(length);
        }
        return added;
    }

    private void makeRoom(long length) {
        if (added.size() == 0) {
            added = received.size() == 0
                    ? BuiltFields.withCapacity(BUILT_LINES, BUILT_BYTES)
                    : BuiltFields.withCapacity(ADDED_LINES, ADDED_BYTES);
        }
        if (!BuiltFields.hasRoom(added, length)) {
            added = BuiltFields.grow(added, length);
        }
    }

    /** Adds a line with any value; an unusual one is checked when it is sent. The name must be a token. */
    public void add(CharSequence name, CharSequence value) {
        if (tryAdd(name, value)) {
            return;
        }
        if (!tryAdd(name, "")) {
            throw new IllegalArgumentException("a header name must be a token");
        }
        replace(end() - 1, value);
    }

    void replace(int index, CharSequence value) {
        if (replaced == null) {
            replaced = new CharSequence[end()];
        } else if (index >= replaced.length) {
            replaced = Arrays.copyOf(replaced, 2 * end());
        }
        replaced[index] = value;
    }

    /** Removes the lines before the last one that have its name, which is this. */
    public void keepOnlyLast(CharSequence name) {
        if (BuiltFields.mayRepeatName(added, received)) {
            removeBefore(name, end() - 1);
        }
    }

    public void remove(CharSequence name) {
        removeBefore(name, end());
    }

    private void removeBefore(CharSequence name, int limit) {
        KnownField known = StockNames.known(name);
        for (int index = next(known, name, -1); index >= 0 && index < limit; index = next(known, name, index)) {
            remove(index);
        }
    }

    public void clear() {
        for (int index = next(-1); index >= 0; index = next(index)) {
            remove(index);
        }
    }

    void remove(int index) {
        if (index < Long.SIZE) {
            removed |= 1L << index;
            return;
        }
        if (removedLater == null) {
            removedLater = new BitSet();
        }
        removedLater.set(index);
    }

    boolean isRemoved(int index) {
        if (index < Long.SIZE) {
            return index >= 0 && (removed & (1L << index)) != 0;
        }
        return removedLater != null && removedLater.get(index);
    }

    /** Gives the writer each run of untouched lines in one piece. */
    public void writeTo(HeadWriter writer) {
        writeRuns(writer, received, 0);
        writeRuns(writer, added, received.size());
    }

    private void writeRuns(HeadWriter writer, Fields fields, int offset) {
        int count = fields.size();
        for (int from = 0; from < count; ) {
            int to = Math.min(nextTouched(offset + from) - offset, count);
            writer.addLines(fields, from, to);
            CharSequence replacement = to < count && !isRemoved(offset + to) ? replacement(offset + to) : null;
            if (replacement != null) {
                writer.field(fields.name(to), replacement);
            }
            from = to + 1;
        }
    }

    /** The first line from this one on that is removed or has another value; or at least {@link #end()}. */
    private int nextTouched(int from) {
        if (replaced == null && end() <= Long.SIZE) {
            return Long.numberOfTrailingZeros(removed & (-1L << from));
        }
        int index = from;
        while (index < end() && !isRemoved(index) && replacement(index) == null) {
            index++;
        }
        return index;
    }
}
