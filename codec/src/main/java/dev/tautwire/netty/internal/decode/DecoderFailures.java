package dev.tautwire.netty.internal.decode;

import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Violation;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.DecoderResult;
import io.netty.handler.codec.PrematureChannelClosureException;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.TooLongHttpContentException;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the exception of a failed {@link DecoderResult}, in both directions. One of a stock type has no cause, since
 * Reactor Netty would look at the cause instead. It carries the fault as a suppressed exception.
 */
public final class DecoderFailures {
    private DecoderFailures() {}

    /** Fails a head, whose bytes are still unread in the input. */
    public static <M extends HttpMessage> M failHead(
            M head, RemoteProtocolException fault, ByteBuf in, Http1Config config) {
        Exception stock = config.stockExceptions() ? inHead(head, fault, in) : underAnySetting(fault);
        head.setDecoderResult(failure(stock, fault));
        return head;
    }

    /** The last piece of a body that has failed. */
    static HttpContent failedBody(RemoteProtocolException fault, boolean inTrailers, Http1Config config) {
        HttpContent last = new DefaultLastHttpContent(Unpooled.EMPTY_BUFFER);
        last.setDecoderResult(
                failure(config.stockExceptions() ? inBody(fault, inTrailers) : underAnySetting(fault), fault));
        return last;
    }

    /** What the stock codec reports when the connection closes too early. */
    public static Exception prematureClosure(RemoteProtocolException fault) {
        return carrying(new PrematureChannelClosureException(fault.getMessage()), fault);
    }

    /** The fault behind a failed result, or null if the result is not ours. */
    public static @Nullable RemoteProtocolException faultOf(DecoderResult failed) {
        if (failed.cause() instanceof RemoteProtocolException fault) {
            return fault;
        }
        return Arrays.stream(failed.cause().getSuppressed())
                .filter(RemoteProtocolException.class::isInstance)
                .map(RemoteProtocolException.class::cast)
                .findFirst()
                .orElse(null);
    }

    /** The same failure, for {@link #fieldsOf} to find these in. */
    public static DecoderResult withFields(DecoderResult failed, HttpHeaders fields) {
        return new FailedRequest(failed.cause(), fields);
    }

    /**
     * The fields that a {@code RefusalEvent} would have had, which may be believed where the failed request's own may
     * not. Null unless the result is that of a request head that we failed.
     */
    public static @Nullable HttpHeaders fieldsOf(DecoderResult failed) {
        return failed instanceof FailedRequest request ? request.fields : null;
    }

    private static final class FailedRequest extends DecoderResult {
        final HttpHeaders fields;

        FailedRequest(Throwable cause, HttpHeaders fields) {
            super(cause);
            this.fields = fields;
        }
    }

    private static DecoderResult failure(@Nullable Exception stock, RemoteProtocolException fault) {
        return DecoderResult.failure(stock == null ? fault : carrying(stock, fault));
    }

    private static Exception carrying(Exception stock, RemoteProtocolException fault) {
        stock.addSuppressed(fault);
        return stock;
    }

    /** Frameworks choose 414 or 431 by these types. */
    private static @Nullable Exception underAnySetting(RemoteProtocolException fault) {
        return switch (fault.kind()) {
            case START_LINE_TOO_LONG, CHUNK_LINE_TOO_LONG -> new TooLongHttpLineException(fault.getMessage());
            case FIELDS_TOO_LARGE, TOO_MANY_FIELDS -> new TooLongHttpHeaderException(fault.getMessage());
            case INCOMPLETE_HEAD -> new PrematureChannelClosureException(fault.getMessage());
            default -> null;
        };
    }

    @SuppressWarnings("ReferenceEquality") // Only the usual spelling of the version gives the constant.
    private static Exception inHead(HttpMessage head, RemoteProtocolException fault, ByteBuf in) {
        Violation kind = fault.kind();
        if ((kind == Violation.AMBIGUOUS_FRAMING || kind == Violation.INVALID_TRANSFER_ENCODING)
                && head.protocolVersion() != HttpVersion.HTTP_1_1) {
            return recent("TransferEncodingNotAllowedException", fault);
        }
        if (isBadSeparator(fault, in)) {
            return recent("InvalidLineSeparatorException", fault);
        }
        return switch (kind) {
            case AMBIGUOUS_FRAMING -> recent("ContentLengthNotAllowedException", fault);
            case TOO_MANY_EMPTY_LINES -> new TooLongHttpLineException(fault.getMessage());
            case INVALID_STATUS -> new NumberFormatException(fault.getMessage());
            default -> anywhere(fault);
        };
    }

    /** A bare LF, or a control byte where the message should begin. */
    private static boolean isBadSeparator(RemoteProtocolException fault, ByteBuf in) {
        if (fault.offset() < 0 || fault.offset() >= in.readableBytes()) {
            return false;
        }
        int index = in.readerIndex() + (int) fault.offset();
        int offender = in.getUnsignedByte(index);
        return switch (fault.kind()) {
            case INVALID_LINE_ENDING -> offender == '\n';
            case INVALID_METHOD, INVALID_VERSION ->
                Character.isISOControl(offender)
                        && !HeadReader.holdsMessage(in.slice(in.readerIndex(), (int) fault.offset()));
            default -> false;
        };
    }

    private static Exception inBody(RemoteProtocolException fault, boolean inTrailers) {
        return switch (fault.kind()) {
            case INVALID_LINE_ENDING ->
                recent(inTrailers ? "InvalidLineSeparatorException" : "InvalidChunkExtensionException", fault);
            case INVALID_CHUNK_EXTENSION, CHUNK_EXTENSIONS_TOO_LARGE -> recent("InvalidChunkExtensionException", fault);
            case INVALID_CHUNK_END -> recent("InvalidChunkTerminationException", fault);
            case INVALID_CHUNK_SIZE -> new NumberFormatException(fault.getMessage());
            default -> anywhere(fault);
        };
    }

    private static Exception anywhere(RemoteProtocolException fault) {
        if (fault.kind() == Violation.BODY_TOO_LARGE) {
            return new TooLongHttpContentException(fault.getMessage());
        }
        Exception usual = underAnySetting(fault);
        return usual != null ? usual : new IllegalArgumentException(fault.getMessage());
    }

    /** An exception that Netty 4.1.110 and 4.2.0 lack. Their decoders call all bad syntax an illegal argument. */
    private static Exception recent(String simpleName, RemoteProtocolException fault) {
        try {
            return Class.forName(HttpMessage.class.getPackageName() + '.' + simpleName)
                    .asSubclass(Exception.class)
                    .getConstructor(String.class)
                    .newInstance(fault.getMessage());
        } catch (ReflectiveOperationException olderNetty) {
            return new IllegalArgumentException(fault.getMessage());
        }
    }
}
