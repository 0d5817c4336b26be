package dev.tautwire.netty.internal.report;

import dev.tautwire.connection.internal.Policy;
import dev.tautwire.netty.internal.decode.BodyReader;
import dev.tautwire.netty.internal.decode.ByteBufSource;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.body.BodyDecoder;
import dev.tautwire.wire.head.Head;
import dev.tautwire.wire.head.HeadParser;
import dev.tautwire.wire.head.RequestHead;
import dev.tautwire.wire.head.RequestParser;
import dev.tautwire.wire.head.ResponseParser;
import dev.tautwire.wire.head.StartLineParser;
import dev.tautwire.wire.internal.HeadAccess;
import dev.tautwire.wire.internal.Tolerance;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpRequest;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the received messages that the defaults would refuse, by giving their bytes to a parser that has the defaults.
 * So no rule is written here a second time. What is plainly ordinary is not parsed again.
 */
public final class InputAudit extends Findings {
    private static final Http1Config DEFAULTS = Http1Config.defaults();
    private static final int MAX_PLAIN_LENGTH = DEFAULTS.maxStartLineLength();
    private static final int MAX_PLAIN_FIELDS = DEFAULTS.maxFieldCount();

    private final Http1Config inForce;
    private final Role sender;

    /** The request of the message under way, until that has ended. */
    private @Nullable HttpRequest request;

    // The strict reading of a chunked body. Null for any other, and once it has failed.
    private @Nullable BodyDecoder chunks;
    private @Nullable RemoteProtocolException chunkFault;

    private boolean inUnrequestedHead;

    private InputAudit(Http1Config inForce, Role sender) {
        this.inForce = inForce;
        this.sender = sender;
    }

    /** Null unless the policy asks for reports. */
    public static @Nullable InputAudit of(Policy policy, Role sender) {
        return policy.reportsViolations ? new InputAudit(policy.config, sender) : null;
    }

    /**
     * Judges a head that the codec's parser has finished with.
     *
     * @param length what that parser returned
     * @param method that of the request which a response answers
     */
    public void head(StartLineParser parser, int length, ByteBuf in, String method, @Nullable HttpRequest itsRequest) {
        request = itsRequest;
        inUnrequestedHead = false;
        int start = in.readerIndex() - Math.max(length, 0);
        chunks = null;
        chunkFault = null;
        if (length < 0 || !isPlain(parser, length, in.getByte(start))) {
            parseStrictly(in.slice(start, length < 0 ? in.readableBytes() : length), parser.leniencies(), method);
        }
        if (length > 0 && parser.head().bodyLength() == Head.CHUNKED) {
            chunks = new BodyDecoder(DEFAULTS, sender);
            chunks.start(Head.CHUNKED, length);
        }
        if (length < 0 || parser.head().bodyLength() == 0) {
            request = null;
        }
    }

    private static boolean isPlain(StartLineParser parser, int length, byte first) {
        return first > ' '
                && length <= MAX_PLAIN_LENGTH
                && parser.leniencies().isEmpty()
                && parser.head().fields().size() <= MAX_PLAIN_FIELDS
                && !(parser.head() instanceof RequestHead request
                        && !HeadAccess.get().passesHostCheck(request));
    }

    /** Each fault is reported with the setting that gets the parser past it, and then the next is looked for. */
    private void parseStrictly(ByteBuf head, Set<Leniency> used, String method) {
        Http1Config strict = DEFAULTS;
        for (RemoteProtocolException fault; (fault = faultUnder(strict, head, method)) != null; ) {
            Remedy remedy = remedyFor(fault, strict, used, head, method);
            add(fault, remedy == null ? null : remedy.setting(), request);
            if (remedy == null) {
                return;
            }
            strict = remedy.applied();
        }
    }

    private @Nullable Remedy remedyFor(
            RemoteProtocolException fault, Http1Config strict, Set<Leniency> used, ByteBuf head, String method) {
        for (Remedy remedy : Remedy.candidates(fault.kind(), used, sender, strict, inForce)) {
            RemoteProtocolException next = faultUnder(remedy.applied(), head, method);
            if (next == null || next.kind() != fault.kind() || next.offset() != fault.offset()) {
                return remedy;
            }
        }
        return null;
    }

    private @Nullable RemoteProtocolException faultUnder(Http1Config config, ByteBuf head, String method) {
        HeadParser parser = new RequestParser(config);
        if (sender == Role.SERVER) {
            ResponseParser responses = new ResponseParser(config);
            responses.respondingTo(method);
            parser = responses;
        }
        return parser.parse(ByteBufSource.INSTANCE, head, 0, head.writerIndex()) == HeadParser.ERROR
                ? parser.error()
                : null;
    }

    /** Calls {@link BodyReader#read}. Unless that throws, {@link #bodyEnded} must follow the last piece. */
    public @Nullable HttpContent read(BodyReader body, ByteBuf in) {
        int start = in.readerIndex();
        HttpContent piece;
        try {
            piece = body.read(in);
        } catch (RemoteProtocolException refusedAnyway) {
            readStrictly(in, start, in.writerIndex());
            bodyEnded(null);
            throw refusedAnyway;
        }
        if (chunks != null && !body.mirrorIfPlain(chunks)) {
            readStrictly(in, start, in.readerIndex());
        }
        // A stream may never end, so a fault is reported as soon as the codec has data from behind it.
        if (chunkFault != null && piece != null && !body.isDone()) {
            reportChunkFault(body.leniencies());
        }
        return piece;
    }

    private void readStrictly(ByteBuf in, int from, int to) {
        BodyDecoder strict = chunks;
        try {
            for (int at = from, count = 1; strict != null && count > 0 && !strict.isDone(); at += count) {
                count = (int) Math.min(strict.dataRemaining(), to - at);
                if (count > 0) {
                    strict.dataTaken(count);
                } else {
                    count = strict.readFraming(ByteBufSource.INSTANCE, in, at, to);
                }
            }
        } catch (RemoteProtocolException fault) {
            chunks = null;
            chunkFault = fault;
        }
    }

    /** Takes the leniencies that the body has needed, or null if the codec has refused it too. */
    public void bodyEnded(@Nullable Set<Leniency> used) {
        reportChunkFault(used);
        chunks = null;
        request = null;
    }

    private void reportChunkFault(@Nullable Set<Leniency> used) {
        if (chunkFault != null) {
            add(chunkFault, used == null ? null : settingForChunks(chunkFault.kind(), used), request);
            chunkFault = null;
        }
    }

    /** Bytes have come that answer no request. Those up to the end of a head count as one message. */
    public void unrequested() {
        if (!inUnrequestedHead) {
            inUnrequestedHead = true;
            add(Violation.UNREQUESTED_RESPONSE, UNMANAGED, null);
        }
    }

    /** The bytes are gone, so the setting cannot be tried. */
    private @Nullable String settingForChunks(Violation kind, Set<Leniency> used) {
        Set<Leniency> likely = EnumSet.noneOf(Leniency.class);
        for (Leniency leniency : used) {
            boolean inChunkLine =
                    leniency == Leniency.LOOSE_END_OF_CHUNK_EXTENSIONS || leniency == Leniency.BLANKS_AFTER_CHUNK_SIZE;
            boolean chunkLineFailed = kind == Violation.INVALID_CHUNK_EXTENSION || kind == Violation.INVALID_CHUNK_SIZE;
            if (inChunkLine == chunkLineFailed && leniency != Leniency.ROUTING_FIELDS_IN_TRAILERS) {
                likely.add(leniency);
            }
        }
        List<Remedy> remedies = Remedy.candidates(kind, likely, sender, DEFAULTS, inForce);
        return remedies.isEmpty() ? null : remedies.get(0).setting();
    }

    /** Input has ended inside a head or a body, and this setting makes that no error. */
    public void cutOff(Violation kind, String setting) {
        HttpRequest unfinished = request;
        bodyEnded(Set.of());
        add(kind, setting, unfinished);
    }

    /** The peer has broken a rule that is not about its message's bytes. */
    public void add(Violation kind, String setting, @Nullable HttpRequest itsRequest) {
        add(new Tolerance(sender).fault(kind, -1), setting, itsRequest);
    }
}
