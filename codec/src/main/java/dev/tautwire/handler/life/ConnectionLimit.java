package dev.tautwire.handler.life;

import static java.util.Objects.requireNonNull;

import dev.tautwire.handler.internal.SocketDeadline;
import dev.tautwire.netty.ConnectionPhase;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.netty.internal.channel.SocketClose;
import dev.tautwire.wire.Violation;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Limits how many connections a server serves at once. Further connections get 503 with {@code Retry-After: 5}.
 *
 * <p>A connection over the limit is checked again when its first request arrives, or after a second without one,
 * because clients cope badly with a response that precedes their request. A refused connection is closed within five
 * more seconds, whatever the client does and whatever the timeouts are.
 */
public final class ConnectionLimit {
    private static final int RETRY_AFTER_SECONDS = 5;
    private static final int PATIENCE_SECONDS = 1;
    private static final int REFUSAL_SECONDS = 5;

    private final Semaphore room;

    /** Creates a limit, for all the connections of a server to share. */
    public ConnectionLimit(int maxConnections) {
        if (maxConnections < 1) {
            throw new IllegalArgumentException("maxConnections must be at least 1: " + maxConnections);
        }
        room = new Semaphore(maxConnections);
    }

    /**
     * Returns a handler for one connection. Add it after this codec and any listeners, and before any handler that
     * writes responses. It removes itself once the connection is admitted.
     */
    public ChannelHandler newHandler(Http1ServerCodec codec) {
        return new Admission(requireNonNull(codec, "codec"));
    }

    /** Goes on the codec's executor, since the codec sends the refusal as soon as it has fired the event. */
    private static final class RetryAfter extends ChannelInboundHandlerAdapter {
        @Override
        public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
            if (event instanceof RefusalEvent refusal && refusal.cause().kind() == Violation.TOO_MANY_CONNECTIONS) {
                refusal.responseHeaders().setInt(HttpHeaderNames.RETRY_AFTER, RETRY_AFTER_SECONDS);
            }
            ctx.fireUserEventTriggered(event);
        }
    }

    private final class Admission extends ChannelInboundHandlerAdapter {
        private final Http1ServerCodec codec;
        private @Nullable Future<?> timer;
        private boolean refused;

        Admission(Http1ServerCodec codec) {
            this.codec = codec;
        }

        @Override
        public void handlerAdded(ChannelHandlerContext ctx) {
            if (!tryAdmit(ctx)) {
                timer = ctx.executor().schedule(() -> decide(ctx), PATIENCE_SECONDS, TimeUnit.SECONDS);
            }
        }

        @Override
        public void handlerRemoved(ChannelHandlerContext ctx) {
            if (timer != null) {
                timer.cancel(false);
            }
        }

        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            decide(ctx);
            if (refused) {
                ReferenceCountUtil.release(message);
            } else {
                ctx.fireChannelRead(message);
            }
        }

        private void decide(ChannelHandlerContext ctx) {
            if (refused || tryAdmit(ctx)) {
                return;
            }
            refused = true;
            // The 503 may never leave, as when a TLS handshake is not finished.
            SocketDeadline.after(ctx.channel(), REFUSAL_SECONDS, TimeUnit.SECONDS, SocketClose::now);
            ChannelHandlerContext codecPlace = ctx.pipeline().context(codec);
            if (codecPlace == null || codec.phase() == ConnectionPhase.SWITCHED) {
                // It has not shown that it speaks HTTP/1.
                ctx.close();
            } else {
                ctx.pipeline().addAfter(codecPlace.executor(), codecPlace.name(), null, new RetryAfter());
                codec.refuse(Violation.TOO_MANY_CONNECTIONS);
            }
        }

        private boolean tryAdmit(ChannelHandlerContext ctx) {
            if (!room.tryAcquire()) {
                return false;
            }
            ctx.channel().closeFuture().addListener(closed -> room.release());
            ctx.pipeline().remove(this);
            return true;
        }
    }
}
