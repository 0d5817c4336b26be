package dev.tautwire.wire.head;

import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.internal.BuiltFields;
import dev.tautwire.wire.internal.HeadAccess;
import dev.tautwire.wire.internal.SpelledName;
import java.nio.charset.StandardCharsets;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Opens members of this package to the rest of the library. */
final class HeadInternals extends HeadAccess {
    @Override
    public void startRequest(
            HeadWriter writer,
            String method,
            String target,
            int minorVersion,
            Set<Leniency> allowed,
            @Nullable String label,
            boolean asWritten) {
        writer.startRequest(method, target, minorVersion, allowed, label, asWritten);
    }

    @Override
    public void startResponse(
            HeadWriter writer, int status, String reason, int minorVersion, @Nullable String label, boolean asWritten) {
        writer.startResponse(status, reason, minorVersion, label, asWritten);
    }

    @Override
    public HeadWriter startTrailers(HeadWriter writer, Set<Leniency> allowed, boolean asWritten) {
        return writer.startTrailers(allowed, asWritten);
    }

    @Override
    public HeadWriter name(HeadWriter writer, SpelledName name) {
        return writer.name(name);
    }

    @Override
    public void addLine(HeadWriter writer, SpelledName name, CharSequence value) {
        writer.addLine(name, value);
    }

    @Override
    public void addLines(HeadWriter writer, Fields source, int from, int to) {
        writer.addLines(source, from, to);
    }

    @Override
    public void assumeFraming(HeadWriter writer, long bodyLength) {
        writer.assumeFraming(bodyLength);
    }

    @Override
    public byte[] arrayWithRoom(HeadWriter writer, int count) {
        return writer.arrayWithRoom(count);
    }

    @Override
    public boolean hasMethod(RequestParser parser) {
        return parser.hasMethod();
    }

    @Override
    public Fields salvageFields(byte[] head, Http1Config config) {
        return SalvagedFields.of(head, config);
    }

    @Override
    public int irregularVersion(Head head) {
        return head.irregularVersion;
    }

    @Override
    public boolean hasFolds(Fields fields) {
        return fields.folded;
    }

    @Override
    public boolean isValidHost(String text) {
        return TargetSyntax.isHost(text.getBytes(StandardCharsets.ISO_8859_1));
    }

    @Override
    public boolean passesHostCheck(RequestHead head) {
        return TargetSyntax.hostFault(head) == null;
    }

    @Override
    public boolean isStrictlyValid(HeadWriter writer) {
        return writer.isStrictlyValid();
    }

    @Override
    public HeadParser newTrailerParser(Http1Config config, Role sender) {
        return new TrailerParser(config, sender);
    }

    @Override
    public Fields trailers(HeadParser trailerParser) {
        return trailerParser.fields;
    }

    @Override
    public BuiltFields newBuilder() {
        return new LineAppender();
    }
}
