package dev.tautwire.netty.internal.encode;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.channel.FileRegion;
import io.netty.handler.codec.EncoderException;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.IllegalReferenceCountException;
import io.netty.util.ReferenceCounted;
import org.jspecify.annotations.Nullable;

/**
 * Takes whatever the stock encoder accepts apart into a head, data and an end, any of which may be missing.
 *
 * @param <M> the kind of head that is sent; the other kind passes through
 */
abstract class MessageSplitter<M extends HttpMessage> {
    final @Nullable WriteOutcome split(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        // Classes are tested before interfaces, which are slow to test on JDK 17 (JDK-8180450).
        if (message == LastHttpContent.EMPTY_LAST_CONTENT) {
            return writeParts(
                    ctx, Unpooled.EMPTY_BUFFER, null, Unpooled.EMPTY_BUFFER, EmptyHttpHeaders.INSTANCE, promise);
        } else if (message instanceof DefaultHttpContent piece && piece.getClass() == DefaultHttpContent.class) {
            return writeParts(ctx, piece, null, piece.content(), null, promise);
        } else if (message instanceof DefaultLastHttpContent last && last.getClass() == DefaultLastHttpContent.class) {
            return writeParts(ctx, last, null, last.content(), last.trailingHeaders(), promise);
        } else {
            return writeMessage(ctx, message, asHead(message), promise);
        }
    }

    private @Nullable WriteOutcome writeMessage(
            ChannelHandlerContext ctx, Object message, @Nullable M head, ChannelPromise promise) {
        if (head == null) {
            return writeOther(ctx, message, null, promise);
        } else if (message instanceof DefaultFullHttpResponse full) {
            return writeParts(ctx, full, head, full.content(), full.trailingHeaders(), promise);
        } else if (message instanceof DefaultFullHttpRequest full) {
            return writeParts(ctx, full, head, full.content(), full.trailingHeaders(), promise);
        } else if (message.getClass() == DefaultHttpResponse.class || message.getClass() == DefaultHttpRequest.class) {
            return writeParts(ctx, Unpooled.EMPTY_BUFFER, head, Unpooled.EMPTY_BUFFER, null, promise);
        } else {
            return writeOther(ctx, message, head, promise);
        }
    }

    private @Nullable WriteOutcome writeOther(
            ChannelHandlerContext ctx, Object message, @Nullable M head, ChannelPromise promise) {
        if (message instanceof ByteBuf bytes && bytes.isReadable()) {
            return writeParts(ctx, bytes, null, bytes, null, promise);
        } else if (message instanceof ByteBuf released && released.refCnt() == 0) {
            promise.tryFailure(new EncoderException(new IllegalReferenceCountException(0)));
        } else if (message instanceof HttpContent piece && (head != null || !(message instanceof HttpMessage))) {
            return writeParts(
                    ctx,
                    piece,
                    head,
                    piece.content(),
                    piece instanceof LastHttpContent last ? last.trailingHeaders() : null,
                    promise);
        } else if (message instanceof FileRegion region) {
            return writeParts(ctx, region, null, region, null, promise);
        } else if (head != null) {
            return writeParts(
                    ctx,
                    message instanceof ReferenceCounted counted ? counted : Unpooled.EMPTY_BUFFER,
                    head,
                    Unpooled.EMPTY_BUFFER,
                    null,
                    promise);
        } else {
            passThrough(ctx, message, promise);
        }
        return null;
    }

    /**
     * @param owner what must be released
     * @param data a {@link ByteBuf} or {@link FileRegion}
     * @param trailers null unless the message ends here
     */
    abstract @Nullable WriteOutcome writeParts(
            ChannelHandlerContext ctx,
            ReferenceCounted owner,
            @Nullable M head,
            ReferenceCounted data,
            @Nullable HttpHeaders trailers,
            ChannelPromise promise);

    /** For what is no part of a message, such as a WebSocket frame. */
    abstract void passThrough(ChannelHandlerContext ctx, Object message, ChannelPromise promise);

    /** The message as a head of this direction, or null. */
    protected abstract @Nullable M asHead(Object message);
}
