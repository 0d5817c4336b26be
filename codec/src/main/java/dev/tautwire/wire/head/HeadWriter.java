package dev.tautwire.wire.head;

import dev.tautwire.scan.ByteClass;
import dev.tautwire.scan.Scanners;
import dev.tautwire.scan.Words;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.internal.FaultAccess;
import dev.tautwire.wire.internal.SpelledName;
import dev.tautwire.wire.internal.StatusLines;
import dev.tautwire.wire.internal.Tolerance;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Writes a start line and headers, or trailers. It throws {@link LocalProtocolException} for anything that the parser
 * would refuse. It allocates nothing once its buffer has grown, and is not thread-safe.
 *
 * <p>Call a {@code start} method, add fields, then call {@link #finish()} and take the bytes. After an exception, call
 * a {@code start} method again. Values are validated after they are copied, so a value that changes meanwhile cannot
 * bypass the check.
 */
public final class HeadWriter {
    /** Framing fields that disagree are settled as a recipient would settle them, and the losers are not sent. */
    private static final Set<Leniency> SETTLE_FRAMING = Set.of(
            Leniency.REPEATED_CONTENT_LENGTH,
            Leniency.TRANSFER_ENCODING_WITH_CONTENT_LENGTH,
            Leniency.UNDECODED_TRANSFER_CODINGS);

    private static final int NOTHING = 0;
    private static final int REQUEST = 1;
    private static final int RESPONSE = 2;
    private static final int TRAILERS = 3;
    private static final int NO_NAME = -1;

    private final TextBuffer text = new TextBuffer();
    private final Fields fields = new Fields();
    private final RequestHead request = new RequestHead(fields);
    private final ResponseHead response = new ResponseHead(fields);
    private final Tolerance tolerance = new Tolerance(Role.CLIENT);
    /** What the caller allows, where {@link #tolerance} has what settles the framing. */
    private final Tolerance leniencies = new Tolerance(Role.CLIENT);

    private final SentSyntax syntax = new SentSyntax(text);
    private final StartLineWriter startLine = new StartLineWriter(text, syntax);
    private final Framing framing = new Framing(fields, tolerance);

    private int writing = NOTHING;
    private int fieldsStart;
    private int nameStart = NO_NAME;
    private int nameId;
    private int finishedLength;
    private boolean framed;
    private boolean linesDropped;
    private boolean linesUnlisted;

    /** A writer with nothing started. */
    public HeadWriter() {}

    /** The usual reason phrase for a status; empty if it has none. */
    public static String customaryReason(int status) {
        return StatusLines.isStatus(status) ? StatusLines.reason(status) : "";
    }

    /** Starts a request. The target is ISO-8859-1; percent-encode anything else. */
    public HeadWriter startRequest(CharSequence method, CharSequence target, int minorVersion) {
        return startRequest(method, target, minorVersion, Set.of());
    }

    /**
     * Starts a request, and allows these leniencies in its target and upgrade. A proxy needs this to forward what it
     * has accepted.
     */
    public HeadWriter startRequest(CharSequence method, CharSequence target, int minorVersion, Set<Leniency> allowed) {
        return startRequest(method, target, minorVersion, allowed, null, false);
    }

    HeadWriter startRequest(
            CharSequence method,
            CharSequence target,
            int minorVersion,
            Set<Leniency> allowed,
            @Nullable String label,
            boolean asWritten) {
        start(request, minorVersion, asWritten);
        leniencies.reset(allowed);
        startLine.request(request, method, target, label, leniencies);
        return begin(REQUEST);
    }

    /** Starts an HTTP/1.1 response with the customary reason. */
    public HeadWriter startResponse(int status) {
        return startResponse(status, customaryReason(status), 1);
    }

    /** Starts a response. */
    public HeadWriter startResponse(int status, CharSequence reason, int minorVersion) {
        return startResponse(status, reason, minorVersion, null, false);
    }

    HeadWriter startResponse(
            int status, CharSequence reason, int minorVersion, @Nullable String label, boolean asWritten) {
        start(response, minorVersion, asWritten);
        if (label == null) {
            startLine.response(response, status, reason);
        } else {
            startLine.irregularResponse(response, label, status, reason);
        }
        return begin(RESPONSE);
    }

    /** Starts trailers. Fields that frame or route a message, such as Content-Length and Host, are left out. */
    public HeadWriter startTrailers() {
        return startTrailers(Set.of());
    }

    /** Starts trailers, which keep their routing fields if {@link Leniency#ROUTING_FIELDS_IN_TRAILERS} is given. */
    public HeadWriter startTrailers(Set<Leniency> allowed) {
        return startTrailers(allowed, false);
    }

    HeadWriter startTrailers(Set<Leniency> allowed, boolean asWritten) {
        start(response, 1, asWritten);
        leniencies.reset(allowed);
        return begin(TRAILERS);
    }

    /** Sets the method of the request that this response answers, since HEAD and CONNECT change its framing. */
    public HeadWriter respondingTo(String requestMethod) {
        response.respondingTo(requestMethod);
        framed = false;
        return this;
    }

    /** Adds a field. A character above 0xFF in the value is written as {@code ?}. */
    public HeadWriter field(CharSequence name, CharSequence value) {
        return name(name).value(value);
    }

    /** Adds a field whose value is a number, zero or more. */
    public HeadWriter field(CharSequence name, long value) {
        return name(name).value(value);
    }

    /** Adds a Date field with the current time, unless there is one. */
    public HeadWriter date() {
        return fields.contains(KnownField.DATE) ? this : name(KnownField.DATE).value(CachedDate.now());
    }

    /** Begins a field, which a {@code value} method completes. */
    public HeadWriter name(CharSequence name) {
        beginName();
        text.append(name);
        return endName(KnownNames.identify(text.bytes, nameStart, text.length - nameStart));
    }

    /** Begins a field, which a {@code value} method completes. */
    public HeadWriter name(byte[] bytes, int from, int to) {
        beginName();
        text.append(bytes, from, to);
        // From the source: a load that spans fresh stores has to wait for them.
        return endName(KnownNames.identify(bytes, from, to - from));
    }

    /** Begins a field whose name is written in lower case, and needs no check. */
    public HeadWriter name(KnownField name) {
        return name(SpelledName.lowerCase(name));
    }

    HeadWriter name(SpelledName name) {
        beginName();
        nameId = name.id;
        text.appendOpening(name);
        return this;
    }

    /** Completes a field. */
    public HeadWriter value(CharSequence value) {
        int start = beginValue();
        text.append(value);
        return endValue(start);
    }

    /** Completes a field. */
    public HeadWriter value(byte[] bytes, int from, int to) {
        int start = beginValue();
        text.append(bytes, from, to);
        return endValue(start);
    }

    /** Completes a field with a number, zero or more. */
    public HeadWriter value(long value) {
        if (value < 0) {
            throw refuseValue(text.length);
        }
        int start = beginValue();
        text.appendDecimal(value);
        return endValue(start);
    }

    void addLines(Fields source, int from, int to) {
        expectBetweenFields();
        if (from < to && source.copyable && writing != TRAILERS) {
            CopiedLines.append(source, from, to, text, fields);
            linesUnlisted = true;
            framed = false;
            return;
        }
        for (int index = from; index < to; index++) {
            name(source.bytes, source.nameStart(index), source.nameEnd(index)).value(source.value(index));
        }
    }

    void addLine(SpelledName name, CharSequence value) {
        if (writing == TRAILERS || CopiedLines.isListed(name.id)) {
            name(name).value(value);
            return;
        }
        expectBetweenFields();
        int start = text.appendLine(name, value);
        checkValue(start, text.length - 2);
        fields.irregular = true;
        linesUnlisted = true;
    }

    byte[] arrayWithRoom(int count) {
        text.reserve(count);
        return text.bytes;
    }

    boolean isStrictlyValid() {
        return !syntax.excused && (writing != REQUEST || leniencies.used().isEmpty());
    }

    /** Removes every field with this name. */
    public HeadWriter remove(KnownField field) {
        if (fields.contains(field)) {
            fields.remove(field, 0);
            linesDropped = true;
            framed = false;
        }
        return this;
    }

    /** The request as written so far. Its body length is known after {@link #frame()}. */
    public RequestHead request() {
        expect(writing == REQUEST, "no request is being written");
        return request;
    }

    /** The response as written so far. Its body length is known after {@link #frame()}. */
    public ResponseHead response() {
        expect(writing == RESPONSE, "no response is being written");
        return response;
    }

    /**
     * Validates Content-Length and Transfer-Encoding as written so far, and returns the resulting
     * {@link Head#bodyLength()}.
     */
    public long frame() {
        Head head = writing == REQUEST ? request : response();
        if (!framed) {
            try {
                framing.decide(head);
            } catch (RemoteProtocolException fault) {
                throw refuse(fault.kind());
            }
            head.framingWasAmbiguous = false;
            if (fields.contains(KnownField.TRANSFER_ENCODING)) {
                // Even where there is no body to frame, the two are never sent together. RFC 9112 section 6.2.
                remove(KnownField.CONTENT_LENGTH);
            }
            linesDropped |= !tolerance.used().isEmpty();
            framed = true;
        }
        return head.bodyLength;
    }

    void assumeFraming(long bodyLength) {
        Head head = writing == REQUEST ? request : response();
        head.bodyLength = bodyLength;
        head.framingWasAmbiguous = false;
        framed = true;
    }

    /** Throws unless the request has exactly one valid Host. An HTTP/1.0 request may have none. */
    public HeadWriter requireHost() {
        try {
            TargetSyntax.checkHost(request(), tolerance);
        } catch (RemoteProtocolException fault) {
            throw refuse(fault.kind());
        }
        return this;
    }

    /** Ends the head or trailers, and returns their length. The bytes are at the start of {@link #array()}. */
    public int finish() {
        expectBetweenFields();
        if (writing == TRAILERS) {
            int size = fields.size;
            TrailerParser.dropHeadOnlyFields(fields, leniencies);
            linesDropped |= fields.size != size;
        } else {
            frame();
        }
        if (linesDropped) {
            closeGaps();
        }
        text.append('\r', '\n');
        writing = NOTHING;
        finishedLength = text.length;
        return finishedLength;
    }

    /** The writer's own array, which the next {@code start} overwrites. */
    public byte[] array() {
        return text.bytes;
    }

    /**
     * Puts the finished bytes into a buffer.
     *
     * @throws java.nio.BufferOverflowException if they do not fit; nothing is put, and the call may be repeated
     */
    public void writeTo(ByteBuffer target) {
        expect(finishedLength > 0, "nothing is finished");
        target.put(text.bytes, 0, finishedLength);
    }

    /** A copy of the finished bytes. */
    public byte[] toByteArray() {
        expect(finishedLength > 0, "nothing is finished");
        return Arrays.copyOf(text.bytes, finishedLength);
    }

    private void start(Head head, int minorVersion, boolean asWritten) {
        writing = NOTHING;
        finishedLength = 0;
        require(minorVersion == 0 || minorVersion == 1, Violation.UNSUPPORTED_VERSION);
        head.minorVersion = minorVersion;
        syntax.asWritten = asWritten;
        syntax.excused = false;
        text.length = 0;
        fields.clear();
        tolerance.reset(SETTLE_FRAMING);
        nameStart = NO_NAME;
        framed = false;
        linesDropped = false;
        linesUnlisted = false;
    }

    private HeadWriter begin(int kind) {
        writing = kind;
        fieldsStart = text.length;
        fields.pointAt(text.bytes, 0);
        return this;
    }

    private void beginName() {
        expectBetweenFields();
        nameStart = text.length;
    }

    private HeadWriter endName(int id) {
        require(
                id != KnownNames.UNKNOWN
                        || FieldLineParser.isToken(text.bytes, nameStart, text.length)
                        || syntax.excusesName(nameStart, text.length),
                Violation.INVALID_FIELD_NAME);
        nameId = id;
        text.append(':', ' ');
        return this;
    }

    private int beginValue() {
        expect(writing != NOTHING && nameStart != NO_NAME, "a value needs a name before it");
        return text.length;
    }

    private HeadWriter endValue(int start) {
        int valueStart = start;
        int valueEnd = text.length;
        text.append('\r', '\n');
        checkValue(start, valueEnd);
        byte[] bytes = text.bytes;
        if (bytes[valueStart] <= ' ' || bytes[valueEnd - 1] <= ' ') {
            valueStart = ByteClass.skipBlanks(bytes, valueStart, valueEnd);
            valueEnd = ByteClass.trimBlanks(bytes, valueStart, valueEnd);
        }
        fields.add(nameId, nameStart, start - 2, valueStart, valueEnd);
        nameStart = NO_NAME;
        framed = false;
        return this;
    }

    /** Writes the lines that remain again. Each moves left or stays, so none is overwritten before it is read. */
    private void closeGaps() {
        if (syntax.asWritten) {
            keepTrailingBlanks();
        }
        if (linesUnlisted) {
            CopiedLines.closeGaps(text, fieldsStart, fields);
            return;
        }
        text.length = fieldsStart;
        for (int index = 0; index < fields.size; index++) {
            text.appendLine(text.bytes, fields.nameStartAt(index), fields.valueEndAt(index));
        }
    }

    private void keepTrailingBlanks() {
        for (int index = 0; index < fields.size; index++) {
            int lineEnd = ByteClass.skipBlanks(text.bytes, fields.valueEndAt(index), text.length);
            fields.setValue(index, fields.valueStartAt(index), lineEnd);
        }
    }

    /** Checks the value of the line that has just been ended. */
    private void checkValue(int valueStart, int valueEnd) {
        byte[] bytes = text.bytes;
        fields.pointAt(bytes, 0);
        if (Words.nextUnprintable(' ', bytes, valueStart) != valueEnd
                && Scanners.WORD.skipFieldContent(bytes, valueStart, valueEnd) != valueEnd
                && !syntax.excuses(valueStart, valueEnd)) {
            throw refuseValue(valueStart);
        }
    }

    /** The name is what stands on the same line before the colon and space. */
    private LocalProtocolException refuseValue(int valueStart) {
        int line = valueStart;
        while (line > 0 && text.bytes[line - 1] != '\n') {
            line--;
        }
        String name = ByteClass.latin1(text.bytes, line, Math.max(line, valueStart - 2));
        return FaultAccess.naming(refuse(Violation.INVALID_FIELD_VALUE), name);
    }

    private void require(boolean valid, Violation otherwise) {
        if (!valid) {
            throw refuse(otherwise);
        }
    }

    private LocalProtocolException refuse(Violation kind) {
        writing = NOTHING;
        return new LocalProtocolException(kind);
    }

    private void expectBetweenFields() {
        expect(writing != NOTHING && nameStart == NO_NAME, "nothing is started, or a name lacks its value");
    }

    private static void expect(boolean state, String otherwise) {
        if (!state) {
            throw new IllegalStateException(otherwise);
        }
    }
}
