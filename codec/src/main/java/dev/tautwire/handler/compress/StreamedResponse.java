package dev.tautwire.handler.compress;

import static io.netty.handler.codec.http.HttpHeaderNames.TRANSFER_ENCODING;

import dev.tautwire.netty.Http1ServerCodec;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.channel.FileRegion;
import io.netty.handler.codec.EncoderException;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.LastHttpContent;
import java.nio.channels.ClosedChannelException;
import org.jspecify.annotations.Nullable;

/**
 * A response that comes in pieces and may be compressed. Its head waits for the first piece or flush, since a body that
 * turns out to be a file, or small, is better sent as it is.
 */
final class StreamedResponse {
    private final ChannelHandlerContext ctx;
    private final HttpResponse head;
    private final ChannelPromise headPromise;
    private final Asked asked;
    private final Coding coding;
    private final long declaredLength;

    private @Nullable Encoder encoder;
    private long length;
    private boolean started;
    private boolean over;
    private boolean failed;

    StreamedResponse(ChannelHandlerContext ctx, HttpResponse head, ChannelPromise promise, Asked asked, Coding coding) {
        this.ctx = ctx;
        this.head = head;
        this.headPromise = promise;
        this.asked = asked;
        this.coding = coding;
        this.declaredLength = Heads.declaredLength(head);
    }

    /** Sends the head if it is still waiting. The first piece decides whether the body is compressed. */
    void startWith(Object piece, int minSize) {
        if (started) {
            return;
        }
        if (piece instanceof FileRegion || (piece instanceof LastHttpContent last && isSmallBody(last, minSize))) {
            started = true;
            over = true;
            ctx.write(Heads.uncompressed(head, asked), headPromise);
        } else {
            start();
        }
    }

    /** An empty response to HEAD says nothing about the size of the body that GET would send. */
    private boolean isSmallBody(LastHttpContent whole, int minSize) {
        int size = whole.content().readableBytes();
        return size < minSize && (size > 0 || !asked.isHead());
    }

    /** Sends the head, if it is still waiting, and commits to compression. */
    void start() {
        if (!started) {
            started = true;
            if (asked.isHead()) {
                // The codec drops the body, so there is nothing to compress.
                over = true;
            } else {
                encoder = Encoder.forStream(coding, ctx.alloc());
            }
            HttpHeaders headers = Heads.compressed(head, coding).set(TRANSFER_ENCODING, HttpHeaderValues.CHUNKED);
            ctx.write(new DefaultHttpResponse(head.protocolVersion(), head.status(), headers), headPromise);
        }
    }

    /** Whether further writes bypass this object. */
    boolean isOver() {
        return over;
    }

    /**
     * Compresses, writes and releases a piece.
     *
     * @param trailers null unless the body ends here
     */
    void write(ByteBuf piece, @Nullable HttpHeaders trailers, ChannelPromise promise) {
        ByteBuf output;
        try {
            output = encode(piece, trailers != null);
        } catch (RuntimeException | Error failure) {
            fail(failure, promise);
            return;
        } finally {
            piece.release();
        }
        if (trailers == null) {
            ctx.write(new DefaultHttpContent(output), promise);
        } else {
            close();
            over = true;
            ctx.write(new DefaultLastHttpContent(output, trailers), promise);
        }
    }

    private ByteBuf encode(ByteBuf piece, boolean last) {
        if (encoder == null) {
            throw new EncoderException(new ClosedChannelException());
        }
        length += piece.readableBytes();
        // Content-Length was removed from the head, so the codec cannot check it.
        if (declaredLength != Heads.UNKNOWN_LENGTH && (last ? length != declaredLength : length > declaredLength)) {
            throw new EncoderException("a body of " + length + " bytes contradicts Content-Length " + declaredLength);
        }
        return encoder.encode(piece, last);
    }

    /** Leaves the response unfinished, and ends the connection. */
    void fail(Throwable cause, ChannelPromise promise) {
        close();
        // Abort before the promise fails, because its listener may close the channel normally.
        // Abort only once, because the abort flushes, which may bring the next piece here.
        if (!failed) {
            failed = true;
            Http1ServerCodec.abortResponse(ctx.channel());
        }
        promise.tryFailure(cause);
    }

    void close() {
        if (!started) {
            started = true;
            headPromise.tryFailure(new ClosedChannelException());
        }
        if (encoder != null) {
            encoder.close();
            encoder = null;
        }
    }
}
