package dev.tautwire.perf.soak;

import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http.websocketx.WebSocketServerProtocolHandler;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * The soak's application. {@code /echo} streams the body back. {@code /whole/SEED/SIZE} sends a {@link Payload} at
 * once, and {@code /stream/SEED/SIZE} in two pieces with a pause between them. For clients that leave, {@code /never}
 * is not answered, {@code /stall} is never finished, {@code /socket} is a WebSocket, and CONNECT opens a tunnel.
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
            echoing = request.uri().equals("/echo");
            begin(ctx, request);
        } else if (echoing) {
            ctx.writeAndFlush(((HttpContent) message).retain());
        }
    }

    private static void begin(ChannelHandlerContext ctx, HttpRequest request) {
        if (request.method().equals(HttpMethod.CONNECT)) {
            ctx.writeAndFlush(new DefaultFullHttpResponse(HTTP_1_1, OK));
            return;
        }
        switch (request.uri()) {
            case "/echo" -> ctx.write(new DefaultHttpResponse(HTTP_1_1, OK));
            case "/stall" -> ctx.writeAndFlush(new DefaultHttpResponse(HTTP_1_1, OK));
            case "/never" -> {}
            case "/socket" -> ctx.executor().execute(() -> openWebSocket(ctx, request));
            default -> sendPayload(ctx, request.uri().split("/", -1));
        }
    }

    private static void openWebSocket(ChannelHandlerContext ctx, HttpRequest request) {
        if (ctx.channel().isActive()) {
            FullHttpRequest whole = new DefaultFullHttpRequest(HTTP_1_1, request.method(), request.uri());
            whole.headers().set(request.headers());
            ctx.pipeline().addLast(new WebSocketServerProtocolHandler(request.uri()));
            ctx.fireChannelRead(whole);
        }
    }

    private static void sendPayload(ChannelHandlerContext ctx, String[] path) {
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
