package dev.tautwire.handler.compress;

import static io.netty.handler.codec.http.HttpHeaderNames.CONTENT_LENGTH;
import static io.netty.handler.codec.http.HttpHeaderNames.TRANSFER_ENCODING;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;

import dev.tautwire.handler.internal.Exchanges;
import dev.tautwire.netty.internal.MessageTypes;
import dev.tautwire.netty.internal.OptionalJar;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.channel.FileRegion;
import io.netty.channel.PendingWriteQueue;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import org.jspecify.annotations.Nullable;

/**
 * Compresses responses with zstd or gzip, as each request's Accept-Encoding allows. It goes between the codec and the
 * application, and each connection needs its own. zstd needs the optional {@code zstd-jni}.
 *
 * <p>These are not compressed: bodies under the minimum size; responses to CONNECT; 1xx, 204, 205, 206 and 304; event
 * streams; compressed media types; a response with Content-Encoding, a digest or {@code Cache-Control: no-transform};
 * a {@link FileRegion} written with its head; and streamed responses in HTTP/1.0, which has no chunks.
 *
 * <p>A compressed response loses Accept-Ranges, and a strong ETag gains a suffix: {@code "v1"} becomes {@code
 * "v1~gzip"}. The suffix is removed from If-Match and If-None-Match, so the application sees only its own tags. A tag
 * that already ends in such a suffix gains {@code ~own}, which is removed in the same way.
 *
 * <p>A response to HEAD gets the headers of a compressed GET. It has a Content-Length only if the application wrote the
 * whole body. Each piece of a streamed response can be decoded as soon as it arrives. {@code Vary: Accept-Encoding} is
 * added wherever another request might get another coding.
 */
public final class ResponseCompressor extends ChannelDuplexHandler {
    /** The size in bytes below which a body is not worth compressing, unless another is given. */
    public static final int DEFAULT_MIN_SIZE = 500;

    private final int minSize;
    private final Exchanges<Asked> exchanges = new Exchanges<>(() -> Asked.UNSEEN);
    private @Nullable StreamedResponse streamed;
    /** Writes that wait while a file is being compressed. */
    private @Nullable PendingWriteQueue behindFile;

    private boolean sendingFile;

    /** Compresses bodies of at least {@link #DEFAULT_MIN_SIZE} bytes. */
    public ResponseCompressor() {
        this(DEFAULT_MIN_SIZE);
    }

    /** Compresses bodies of at least {@code minSize} bytes, and streamed ones of unknown size. */
    public ResponseCompressor(int minSize) {
        if (minSize < 0) {
            throw new IllegalArgumentException("minSize must not be negative: " + minSize);
        }
        OptionalJar.COMPRESSION.requireFor("compression");
        this.minSize = Math.max(minSize, 1);
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        HttpRequest request = MessageTypes.asRequest(message);
        if (request != null) {
            exchanges.add(Asked.of(request));
            EntityTags.restore(request.headers());
        }
        ctx.fireChannelRead(message);
    }

    @Override
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        if (behindFile != null) {
            behindFile.add(message, promise);
        } else {
            writeNow(ctx, message, promise);
        }
    }

    private void writeNow(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        HttpResponse response = exchanges.follow(message).begins() ? MessageTypes.asResponse(message) : null;
        Asked asked = response == null ? Asked.UNSEEN : exchanges.current();
        exchanges.passedOn();
        if (streamed != null) {
            writePiece(ctx, streamed, message, promise);
        } else if (response != null && asked.wasSeen() && mayVary(response, asked)) {
            negotiate(ctx, response, asked, promise);
        } else {
            ctx.write(response == null ? message : Heads.unvaried(response), promise);
        }
    }

    private boolean mayVary(HttpResponse response, Asked asked) {
        int status = response.status().code();
        // A 206 or 304 carries the Vary of the 200, whose size is not known. RFC 9110 sections 15.3.7 and 15.4.5.
        return (status == 206 || status == 304 || !isSmall(response, asked))
                && !asked.method().equals(HttpMethod.CONNECT)
                && Heads.isNegotiable(response);
    }

    private boolean isSmall(HttpResponse response, Asked asked) {
        HttpContent whole = MessageTypes.asContent(response);
        long length = whole == null || (asked.isHead() && !whole.content().isReadable())
                ? Heads.declaredLength(response)
                : whole.content().readableBytes();
        return length != Heads.UNKNOWN_LENGTH && length < minSize;
    }

    private void negotiate(ChannelHandlerContext ctx, HttpResponse response, Asked asked, ChannelPromise promise) {
        Coding coding = Heads.isComplete(response)
                ? Coding.negotiate(asked.acceptEncoding().toString())
                : null;
        if (coding != null && response instanceof FullHttpResponse full && omitsBody(full, asked)) {
            ctx.write(Heads.withHeaders(full, Heads.compressed(full, coding)), promise);
        } else if (coding != null && response instanceof FullHttpResponse full && hasWholeBody(full)) {
            ctx.write(compress(ctx, full, coding), promise);
        } else if (coding != null
                && !(response instanceof HttpContent)
                && asked.version().equals(HTTP_1_1)
                && response.protocolVersion().equals(HTTP_1_1)) {
            streamed = new StreamedResponse(ctx, response, promise, asked, coding);
        } else {
            ctx.write(Heads.uncompressed(response, asked), promise);
        }
    }

    /** Whether this response to HEAD only declares the length of its body. The compressed length is then unknown. */
    private static boolean omitsBody(FullHttpResponse full, Asked asked) {
        return asked.isHead() && !full.content().isReadable() && Heads.declaredLength(full) != Heads.UNKNOWN_LENGTH;
    }

    private static boolean hasWholeBody(FullHttpResponse full) {
        long declared = Heads.declaredLength(full);
        int length = full.content().readableBytes();
        return length > 0 && (declared == Heads.UNKNOWN_LENGTH || declared == length);
    }

    private static FullHttpResponse compress(ChannelHandlerContext ctx, FullHttpResponse full, Coding coding) {
        try {
            HttpHeaders headers = Heads.compressed(full, coding);
            ByteBuf body = Encoder.encodeWhole(coding, ctx.alloc(), full.content());
            if (full.trailingHeaders().isEmpty() && !headers.contains(TRANSFER_ENCODING)) {
                headers.setInt(CONTENT_LENGTH, body.readableBytes());
            }
            return new DefaultFullHttpResponse(
                    full.protocolVersion(), full.status(), body, headers, full.trailingHeaders());
        } catch (RuntimeException | Error failure) {
            // The write fails, so close: the client would wait for a response that never comes.
            ctx.close();
            throw failure;
        } finally {
            full.release();
        }
    }

    private void writePiece(
            ChannelHandlerContext ctx, StreamedResponse response, Object piece, ChannelPromise promise) {
        response.startWith(piece, minSize);
        if (response.isOver()) {
            streamed = null;
            ctx.write(piece, promise);
        } else if (piece instanceof HttpContent content && !(piece instanceof HttpMessage)) {
            HttpHeaders trailers = piece instanceof LastHttpContent last ? last.trailingHeaders() : null;
            // Cleared first, since a listener of the last write may begin the next response.
            streamed = trailers == null ? response : null;
            response.write(content.content(), trailers, promise);
        } else if (piece instanceof ByteBuf bytes) {
            response.write(bytes, null, promise);
        } else if (piece instanceof FileRegion region) {
            behindFile = behindFile == null ? new PendingWriteQueue(ctx) : behindFile;
            sendingFile = true;
            ChannelPromise sent = promise.unvoid().addListener(done -> afterFile(ctx));
            new RegionTransfer(ctx, response, region, sent).sendNextSlice();
        } else {
            ctx.write(piece, promise);
        }
    }

    private void afterFile(ChannelHandlerContext ctx) {
        sendingFile = false;
        while (!sendingFile && behindFile != null) {
            if (behindFile.isEmpty()) {
                behindFile = null;
            } else {
                writeNow(ctx, ReferenceCountUtil.retain(behindFile.current()), behindFile.remove());
            }
        }
        flush(ctx);
    }

    @Override
    public void flush(ChannelHandlerContext ctx) {
        if (streamed != null) {
            streamed.start();
        }
        ctx.flush();
    }

    /** Also runs when the connection has closed. */
    @Override
    public void handlerRemoved(ChannelHandlerContext ctx) {
        if (streamed != null) {
            streamed.close();
        }
    }
}
