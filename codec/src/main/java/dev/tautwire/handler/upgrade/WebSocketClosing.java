package dev.tautwire.handler.upgrade;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.tautwire.handler.internal.SocketDeadline;
import dev.tautwire.handler.life.DrainEvent;
import dev.tautwire.netty.internal.channel.EndOfInput;
import dev.tautwire.netty.internal.channel.QuietTimer;
import dev.tautwire.netty.internal.channel.SocketClose;
import dev.tautwire.netty.internal.channel.TlsLayers;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.websocketx.CloseWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CorruptedWebSocketFrameException;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PongWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketCloseStatus;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.ReferenceCountUtil;
import java.nio.channels.ClosedChannelException;
import java.time.Duration;
import java.util.Iterator;

/**
 * Ends a WebSocket with exactly one close frame. RFC 6455 section 7. It goes directly behind the frame decoder, where it
 * sees every frame and every {@code close()}.
 *
 * <p>After the close frame it shuts down output, and reads on until the peer has closed too. Closing the socket sooner
 * would answer the peer's next frame with a reset, which destroys the output that the peer has not read yet.
 */
final class WebSocketClosing extends ChannelDuplexHandler {
    private static final long LINGER_SECONDS = 5;
    /** For pipelines without a TimeoutHandler: how long output may stand still ahead of the close frame. */
    private static final Duration STALL = Duration.ofSeconds(30);
    /** RFC 6455 section 7.4.2. Netty's decoder checks only the codes below it. */
    private static final int MAX_STATUS = 4999;

    private enum Output {
        /** The 101 has not been sent. If it fails, the peer still expects HTTP and must get no frame. */
        HANDSHAKING,
        OPEN,
        /** The server is shutting down. The close frame waits for the ends of fragmented messages. */
        FINISHING_MESSAGES,
        /** The last message, or its reply, may still be queued on an executor group. */
        AWAITING_REPLIES,
        /** The close frame waits only for the end of a fragmented reply. */
        FINISHING_REPLY,
        FLUSHING_CLOSE_FRAME,
        LINGERING
    }

    private enum Input {
        DELIVERED,
        /** The application has closed or failed, and expects no more frames. */
        DISCARDED,
        PEER_CLOSED
    }

    private Output output = Output.HANDSHAKING;
    private Input input = Input.DELIVERED;
    private boolean serverStopping;
    private boolean sendingFragments;
    private boolean receivingFragments;

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        if (!(message instanceof WebSocketFrame frame)) {
            ctx.fireChannelRead(message);
            return;
        }
        if (frame instanceof CloseWebSocketFrame && hasUndefinedStatus(frame)) {
            frame.release();
            exceptionCaught(
                    ctx,
                    new CorruptedWebSocketFrameException(
                            WebSocketCloseStatus.PROTOCOL_ERROR, "Close status above " + MAX_STATUS));
            return;
        }
        boolean wanted = input == Input.DELIVERED;
        if (frame instanceof CloseWebSocketFrame) {
            input = Input.PEER_CLOSED;
            // Passed on only to be echoed. On an executor group, a late one could outlive the event loop and leak.
            wanted &= !hasSentCloseFrame();
        } else if (isData(frame)) {
            receivingFragments = !frame.isFinalFragment();
        }
        if (wanted) {
            ctx.fireChannelRead(frame);
        } else {
            frame.release();
        }
        advance(ctx);
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext ctx) {
        ctx.fireChannelReadComplete();
        readIfLingering(ctx);
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        serverStopping |= event instanceof DrainEvent;
        ctx.fireUserEventTriggered(event);
        if (EndOfInput.isSignalledBy(event)) {
            receivingFragments = false;
            advance(ctx);
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        if (cause instanceof CorruptedWebSocketFrameException fault) {
            closeWith(ctx, fault.closeStatus());
        }
        ctx.fireExceptionCaught(cause);
    }

    @Override
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        if (output == Output.HANDSHAKING
                && message instanceof HttpResponse response
                && response.status().code() == 101) {
            ctx.write(message, promise.unvoid()).addListener(written -> {
                if (written.isSuccess() && output == Output.HANDSHAKING) {
                    output = Output.OPEN;
                }
            });
        } else if (!(message instanceof WebSocketFrame frame)) {
            ctx.write(message, promise);
        } else if (hasSentCloseFrame()) {
            ReferenceCountUtil.release(frame);
            promise.tryFailure(new ClosedChannelException());
        } else if (frame instanceof CloseWebSocketFrame closeFrame) {
            sendCloseFrame(ctx, closeFrame, promise.unvoid());
        } else {
            sendingFragments = isData(frame) ? !frame.isFinalFragment() : sendingFragments;
            ctx.write(frame, promise);
            advance(ctx);
        }
    }

    @Override
    public void close(ChannelHandlerContext ctx, ChannelPromise promise) {
        if (output == Output.HANDSHAKING || !ctx.channel().isActive()) {
            ctx.close(promise);
            return;
        }
        ctx.channel().closeFuture().addListener(closed -> promise.trySuccess());
        if (!serverStopping) {
            closeWith(ctx, WebSocketCloseStatus.NORMAL_CLOSURE);
        } else if (output == Output.OPEN) {
            output = Output.FINISHING_MESSAGES;
            advance(ctx);
        }
    }

    /** Delivers no more frames, and sends this status unless a close frame has been sent. */
    void closeWith(ChannelHandlerContext ctx, WebSocketCloseStatus status) {
        if (input == Input.DELIVERED) {
            input = Input.DISCARDED;
        }
        if (output == Output.HANDSHAKING) {
            ctx.close();
        } else if (!hasSentCloseFrame() && ctx.channel().isActive()) {
            sendCloseFrame(ctx, new CloseWebSocketFrame(status), ctx.newPromise());
        }
    }

    private void advance(ChannelHandlerContext ctx) {
        if (output == Output.FINISHING_MESSAGES && !sendingFragments && !receivingFragments) {
            output = Output.AWAITING_REPLIES;
            RoundTrip.then(ctx, () -> {
                if (output == Output.AWAITING_REPLIES && ctx.channel().isActive()) {
                    output = Output.FINISHING_REPLY;
                    advance(ctx);
                }
            });
        } else if (output == Output.FINISHING_REPLY && !sendingFragments) {
            sendCloseFrame(ctx, new CloseWebSocketFrame(WebSocketCloseStatus.ENDPOINT_UNAVAILABLE), ctx.newPromise());
        } else if (output == Output.LINGERING && hasPeerClosed(ctx)) {
            ctx.close();
        }
    }

    private void sendCloseFrame(ChannelHandlerContext ctx, CloseWebSocketFrame frame, ChannelPromise promise) {
        output = Output.FLUSHING_CLOSE_FRAME;
        QuietTimer stall = new QuietTimer(ctx.channel(), ctx.executor(), () -> SocketClose.reset(ctx.channel()));
        stall.start(STALL);
        ctx.writeAndFlush(frame, promise).addListener(written -> {
            stall.stop();
            if (written.isSuccess() && !hasPeerClosed(ctx) && ctx.channel() instanceof DuplexChannel socket) {
                linger(ctx, socket);
            } else {
                ctx.close();
            }
        });
    }

    private void linger(ChannelHandlerContext ctx, DuplexChannel socket) {
        output = Output.LINGERING;
        SocketDeadline.after(socket, LINGER_SECONDS, SECONDS, SocketClose::now);
        // In a task, because the channel is still in the middle of its flush.
        ctx.executor().execute(() -> {
            readIfLingering(ctx);
            shutOutput(socket, TlsLayers.beneath(ctx).iterator());
        });
    }

    /** An application that expects no more frames will not ask for the peer's close. */
    private void readIfLingering(ChannelHandlerContext ctx) {
        if (output == Output.LINGERING
                && input != Input.DELIVERED
                && !ctx.channel().config().isAutoRead()) {
            ctx.read();
        }
    }

    private static void shutOutput(DuplexChannel socket, Iterator<SslHandler> layers) {
        if (layers.hasNext()) {
            layers.next().closeOutbound().addListener(notified -> shutOutput(socket, layers));
        } else {
            socket.shutdownOutput();
        }
    }

    private boolean hasSentCloseFrame() {
        return output == Output.FLUSHING_CLOSE_FRAME || output == Output.LINGERING;
    }

    private boolean hasPeerClosed(ChannelHandlerContext ctx) {
        return input == Input.PEER_CLOSED || CloseAtEndOfInput.hasInputEnded(ctx);
    }

    private static boolean hasUndefinedStatus(WebSocketFrame close) {
        ByteBuf body = close.content();
        return body.readableBytes() >= Short.BYTES && body.getUnsignedShort(body.readerIndex()) > MAX_STATUS;
    }

    private static boolean isData(WebSocketFrame frame) {
        return !(frame instanceof PingWebSocketFrame || frame instanceof PongWebSocketFrame);
    }
}
