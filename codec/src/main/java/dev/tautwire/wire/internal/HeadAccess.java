package dev.tautwire.wire.internal;

import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.head.Fields;
import dev.tautwire.wire.head.Head;
import dev.tautwire.wire.head.HeadParser;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.head.KnownField;
import dev.tautwire.wire.head.RequestHead;
import dev.tautwire.wire.head.RequestParser;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the library needs of heads and their writer, and users do not. The one instance is a constant, so calls inline. */
public abstract class HeadAccess {
    private static @Nullable HeadAccess registered;

    public static HeadAccess get() {
        return Holder.INSTANCE;
    }

    /** Called by {@link KnownField} as that class is initialized. */
    public static void register(HeadAccess access) {
        registered = access;
    }

    /** Starts a request, whose line has the label in place of its version if there is one. */
    public abstract void startRequest(
            HeadWriter writer,
            String method,
            String target,
            int minorVersion,
            Set<Leniency> allowed,
            @Nullable String label,
            boolean asWritten);

    /** Starts a response, whose line may have a label for a version, and then any status. */
    public abstract void startResponse(
            HeadWriter writer, int status, String reason, int minorVersion, @Nullable String label, boolean asWritten);

    /** Starts trailers. Here and in a head, {@code asWritten} lets through any text that cannot split a message. */
    public abstract HeadWriter startTrailers(HeadWriter writer, Set<Leniency> allowed, boolean asWritten);

    /** Begins a field whose name needs no check. */
    public abstract HeadWriter name(HeadWriter writer, SpelledName name);

    /** Adds a field, which the head's own fields list only if it decides how the head is sent. */
    public abstract void addLine(HeadWriter writer, SpelledName name, CharSequence value);

    /**
     * Adds the lines of other fields, from one index up to another. If those were checked where they are stored, they
     * are copied whole, and listed as by {@link #addLine}.
     */
    public abstract void addLines(HeadWriter writer, Fields source, int from, int to);

    /** Takes this for the {@link Head#bodyLength()}, and leaves the framing fields unchecked. */
    public abstract void assumeFraming(HeadWriter writer, long bodyLength);

    /** As {@link HeadWriter#array()}, with room for this many bytes behind the finished ones. */
    public abstract byte[] arrayWithRoom(HeadWriter writer, int count);

    /** Whether the last call got past the method, so that the head has it even after an error. */
    public abstract boolean hasMethod(RequestParser parser);

    /** The well-formed fields in the bytes of a refused head. Forwarded fields only if none can have been lost. */
    public abstract Fields salvageFields(byte[] head, Http1Config config);

    /** The two digits of a version that was let in by its case or its numbers. Negative for any other. */
    public abstract int irregularVersion(Head head);

    /** Whether any value is folded, and so differs from its bytes. */
    public abstract boolean hasFolds(Fields fields);

    /** Whether the text is a host with an optional port, by the rule for Host, and not empty. */
    public abstract boolean isValidHost(String text);

    /** Whether a request has the Host that {@code validateHost} asks for. */
    public abstract boolean passesHostCheck(RequestHead head);

    /** Whether what has been written so far needed no leniency, and no excuse as text that is sent as written. */
    public abstract boolean isStrictlyValid(HeadWriter writer);

    /** For trailers that {@code sender} sends. */
    public abstract HeadParser newTrailerParser(Http1Config config, Role sender);

    /** The trailers that were last completed, without the fields that belong only in a head. */
    public abstract Fields trailers(HeadParser trailerParser);

    /** For {@link BuiltFields#BUILDER}. */
    public abstract BuiltFields newBuilder();

    /** A class of its own, so that the two initializers never wait for each other. */
    private static final class Holder {
        static final HeadAccess INSTANCE;

        static {
            Objects.requireNonNull(KnownField.HOST);
            INSTANCE = Objects.requireNonNull(registered);
        }
    }
}
