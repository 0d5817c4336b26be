package dev.tautwire.netty;

import dev.tautwire.netty.internal.decode.DecoderOptions;
import dev.tautwire.wire.Http1Config;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.EncoderException;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpResponseDecoder;
import java.util.List;

/**
 * The inbound half of {@link Http1ClientCodec}, in place of {@link HttpResponseDecoder}. It extends that class only so
 * that Netty's handlers find it; the inherited parser and {@code reset()} are not used.
 *
 * <p>With an {@link Http1RequestEncoder} in the same pipeline, the two behave as the codec does. Without one it cannot
 * see requests, and takes each response to answer a GET.
 */
public sealed class Http1ResponseDecoder extends HttpResponseDecoder permits Http1ClientCodec {
    final ClientSession session = new ClientSession();
    private final ResponseDecoder responses;

    /** With the default configuration. */
    public Http1ResponseDecoder() {
        this(Http1Config.defaults());
    }

    /** With this configuration. */
    public Http1ResponseDecoder(Http1Config config) {
        this(DecoderOptions.of(config));
    }

    /** With the limits and switches of a stock configuration. */
    public Http1ResponseDecoder(HttpDecoderConfig config) {
        this(DecoderOptions.of(config));
    }

    /** With the stock codec's three size limits: status line, fields, and emitted piece of body. */
    public Http1ResponseDecoder(int maxInitialLineLength, int maxHeaderSize, int maxChunkSize) {
        this(DecoderOptions.of(maxInitialLineLength, maxHeaderSize, maxChunkSize));
    }

    Http1ResponseDecoder(DecoderOptions options) {
        super(new HttpDecoderConfig().setInitialBufferSize(1));
        responses = new ResponseDecoder(options, session);
        session.attachInput(true);
    }

    /**
     * Whether the connection is idle and fit for another request: every request has been sent whole and answered whole,
     * neither side has asked to close, and nothing else has arrived. Ask on the event loop; the answer is ready when
     * the last {@code LastHttpContent} is delivered.
     */
    public final boolean isReusable() {
        return session.isReusable();
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        Http1RequestEncoder encoder = ctx.pipeline().get(Http1RequestEncoder.class);
        if (encoder != null) {
            encoder.join(session);
        }
    }

    @Override
    protected void handlerRemoved0(ChannelHandlerContext ctx) throws Exception {
        session.attachInput(false);
        super.handlerRemoved0(ctx);
    }

    @Override
    public final void channelRead(ChannelHandlerContext ctx, Object message) throws Exception {
        try {
            super.channelRead(ctx, message);
        } catch (Exception | Error failure) {
            // Bytes may be missing now, so nothing after them can be framed.
            responses.stop();
            ctx.fireExceptionCaught(failure);
            ctx.close();
        }
    }

    @Override
    protected final void decode(ChannelHandlerContext ctx, ByteBuf in, List<Object> out) {
        responses.decode(ctx, in, out);
    }

    @Override
    protected final void decodeLast(ChannelHandlerContext ctx, ByteBuf in, List<Object> out) {
        // Messages decoded on the way here go first: the end of the input may add an error.
        List<Object> decoded = List.copyOf(out);
        out.clear();
        decoded.forEach(ctx::fireChannelRead);
        responses.endOfInput(ctx, in.readableBytes());
    }

    @Override
    public final void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        // A write that was refused comes this way too, if its promise was void.
        if (!(cause instanceof EncoderException)) {
            session.transportFailed();
        }
        ctx.fireExceptionCaught(cause);
    }
}
