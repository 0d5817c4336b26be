package dev.tautwire.example.server;

import static io.netty.handler.codec.http.HttpHeaderNames.CONNECTION;
import static io.netty.handler.codec.http.HttpHeaderNames.SEC_WEBSOCKET_VERSION;
import static io.netty.handler.codec.http.HttpHeaderNames.UPGRADE;
import static io.netty.handler.codec.http.HttpHeaderValues.WEBSOCKET;
import static io.netty.handler.codec.http.HttpResponseStatus.UPGRADE_REQUIRED;

import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketServerProtocolHandler;

/** {@code /ws}: returns each data frame. Netty's stock handler does the handshake, pings and closing. */
final class WebSocketEcho extends SimpleChannelInboundHandler<WebSocketFrame> {
    private static final String VERSION = "13";
    private static final int MAX_FRAME_BYTES = 1 << 20;

    /** Adds the WebSocket handlers only now, so that plain requests never pass through them. */
    static void upgrade(ChannelHandlerContext ctx, HttpRequest request) {
        if (!request.headers().containsValue(UPGRADE, WEBSOCKET, true)
                || !VERSION.equals(request.headers().get(SEC_WEBSOCKET_VERSION))) {
            FullHttpResponse refusal = Responses.text(UPGRADE_REQUIRED, "/ws needs a WebSocket client\n");
            refusal.headers().set(CONNECTION, UPGRADE).set(UPGRADE, WEBSOCKET).set(SEC_WEBSOCKET_VERSION, VERSION);
            ctx.write(refusal);
            return;
        }
        FullHttpRequest handshake = new DefaultFullHttpRequest(request.protocolVersion(), request.method(), "/ws");
        handshake.headers().set(request.headers());
        ctx.pipeline()
                .addLast(new WebSocketServerProtocolHandler("/ws", null, false, MAX_FRAME_BYTES), new WebSocketEcho())
                .remove(ctx.handler());
        ctx.fireChannelRead(handshake);
    }

    @Override
    protected void channelRead0(ChannelHandlerContext ctx, WebSocketFrame frame) {
        ctx.writeAndFlush(frame.retain());
    }

    /** With the HTTP codec gone, nothing else would close a half-closed connection. */
    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        if (event instanceof ChannelInputShutdownEvent) {
            ctx.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
        }
    }

    /** The client has vanished or broken the protocol, and in that case has been sent a close frame. */
    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        ctx.close();
    }
}
