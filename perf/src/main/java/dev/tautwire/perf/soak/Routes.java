package dev.tautwire.perf.soak;

import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.LastHttpContent;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * The soak's application. {@code /echo} streams the body back. {@code /whole/SEED/SIZE} sends a {@link Payload} at
 * once, and {@code /stream/SEED/SIZE} in two pieces with a pause between them.
 */
final class Routes extends SimpleChannelInboundHandler<HttpObject> {
    private static final int PAUSE_MILLIS = 20;

    private final Consumer<Throwable> faults;
    private boolean echoing;

    Routes(Consumer<Throwable> faults) {
        this.faults = faults;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext ctx, HttpObject message) {
        if (message instanceof HttpRequest request) {
            if (request.decoderResult().isFailure()) {
                throw new IllegalStateException(request.decoderResult().cause());
            }
            begin(ctx, request.uri().split("/", -1));
        } else if (echoing) {
            ctx.writeAndFlush(((HttpContent) message).retain());
        }
    }

    private void begin(ChannelHandlerContext ctx, String[] path) {
        echoing = path[1].equals("echo");
        if (echoing) {
            ctx.write(new DefaultHttpResponse(HTTP_1_1, OK));
            return;
        }
        byte[] payload = Payload.of(Long.parseLong(path[2]), Integer.parseInt(path[3]));
        ByteBuf body = ctx.alloc().buffer(payload.length).writeBytes(payload);
        if (path[1].equals("stream")) {
            stream(ctx, body);
        } else {
            FullHttpResponse response = new DefaultFullHttpResponse(HTTP_1_1, OK, body);
            response.headers().setInt(HttpHeaderNames.CONTENT_LENGTH, payload.length);
            ctx.writeAndFlush(response);
        }
    }

    private static void stream(ChannelHandlerContext ctx, ByteBuf body) {
        ctx.write(new DefaultHttpResponse(HTTP_1_1, OK));
        ctx.writeAndFlush(new DefaultHttpContent(body.readRetainedSlice(body.readableBytes() / 2)));
        Runnable finish = () -> {
            ctx.write(new DefaultHttpContent(body));
            ctx.writeAndFlush(LastHttpContent.EMPTY_LAST_CONTENT);
        };
        ctx.executor().schedule(finish, PAUSE_MILLIS, TimeUnit.MILLISECONDS);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        // Resets are part of the load.
        if (!(cause instanceof IOException)) {
            faults.accept(cause);
        }
        ctx.close();
    }
}
