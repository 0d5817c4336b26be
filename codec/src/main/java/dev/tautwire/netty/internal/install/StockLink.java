package dev.tautwire.netty.internal.install;

import dev.tautwire.netty.Http1ClientCodec;
import dev.tautwire.netty.internal.CodecHooks;
import dev.tautwire.netty.internal.channel.EndDetour;
import dev.tautwire.netty.internal.channel.Pipelines;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandler;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.websocketx.WebSocketFrameDecoder;
import io.netty.handler.codec.http.websocketx.WebSocketFrameEncoder;
import io.netty.handler.timeout.IdleStateHandler;
import io.netty.util.concurrent.EventExecutor;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * Makes a codec of ours and the emptied stock codec behind it act as one handler: they stay together, and when either
 * is removed the other follows. The order in the pipeline is on a client {@link Entry}, then our codec, {@link Exit},
 * the stock codec, and on an installed server {@link Rear}, all on one executor.
 *
 * <p>What follows is not removed at once (see {@link Pipelines#removeLater}), but before it handles another message.
 */
final class StockLink {
    /** Whoever made the link, and so may rearrange it. */
    interface Owner {
        /** Handlers have come between the two codecs. */
        void closeGap(StockLink link);

        /** Whether {@link #closeGap} may be called while an exchange is under way. */
        default boolean closesGapInsideExchange() {
            return false;
        }

        /** Someone else has removed the stock codec, and ours is about to follow. */
        default void stockRemoved(StockLink link) {}

        /** Our codec is about to leave the pipeline, and hand on any bytes that it still holds. */
        default void codecLeaves(StockLink link) {}
    }

    private static final String REACTOR_PACKAGE = "reactor.netty.";

    private enum State {
        JOINED,
        /** One of the codecs has been removed, and the rest is yet to go. */
        LEAVING,
        DISSOLVED
    }

    private final Owner owner;
    private final ChannelHandlerContext codec;
    private final EmptiedCodec stock;
    private final Entry entry = new Entry();
    private final Exit exit = new Exit();
    private final Rear rear = new Rear();
    private State state = State.JOINED;
    /** How many calls into or out of our decoder are on the stack. */
    private int depth;

    private @Nullable HttpMethod lastSent;

    StockLink(Owner owner, ChannelHandlerContext codec, EmptiedCodec stock) {
        this.owner = owner;
        this.codec = codec;
        this.stock = stock;
    }

    static boolean isIn(ChannelPipeline pipeline) {
        return pipeline.get(Exit.class) != null;
    }

    /** Removes now what is left of a link whose codec has gone, to make room for another. */
    static void finishLeaving(ChannelPipeline pipeline) {
        Exit exit = pipeline.get(Exit.class);
        if (exit != null && exit.link().codec.executor().inEventLoop()) {
            StockLink link = exit.link();
            if (pipeline.context(link.codec.handler()) == null) {
                link.followCodec();
            }
            link.leaveIfDue();
        }
    }

    ChannelHandlerContext codec() {
        return codec;
    }

    EmptiedCodec stock() {
        return stock;
    }

    boolean askedForTunnel() {
        return HttpMethod.CONNECT.equals(lastSent);
    }

    @SuppressWarnings("deprecation") // Netty 4.2 deprecates executor groups, but the codecs may be on one.
    void join() {
        CodecHooks hooks = CodecHooks.of(codec.handler());
        hooks.onRemoval(this::followCodec);
        EventExecutor executor = Pipelines.executorOf(codec);
        if (!hooks.onRead(entry)) {
            codec.pipeline().addBefore(executor, codec.name(), null, entry);
        }
        codec.pipeline().addBefore(executor, stock.context().name(), null, exit);
        if (owner.closesGapInsideExchange()) {
            codec.pipeline().addAfter(executor, stock.context().name(), null, rear);
        }
    }

    /** Takes the link's own handlers out, and leaves both codecs. */
    void dissolve() {
        state = State.DISSOLVED;
        Pipelines.removeIfPresent(codec.pipeline(), rear);
        Pipelines.removeIfPresent(codec.pipeline(), exit);
        Pipelines.removeIfPresent(codec.pipeline(), entry);
    }

    private void stopStock() {
        stock.onRemoval(this::followStock);
        ByteBuf buffered = stock.stop();
        if (buffered.isReadable()) {
            try {
                ((ChannelInboundHandler) codec.handler()).channelRead(codec, buffered);
            } catch (Exception failure) {
                codec.fireExceptionCaught(failure);
            }
        }
    }

    private void followCodec() {
        if (state == State.JOINED) {
            state = State.LEAVING;
            detourEnd();
            stock.removeDecoder();
            Pipelines.removeLater(codec, this::leaveIfDue);
        }
    }

    private void followStock() {
        if (state != State.JOINED || !codec.channel().isOpen()) {
            return;
        }
        state = State.LEAVING;
        detourEnd();
        owner.stockRemoved(this);
        Pipelines.removeLater(codec, this::leaveIfDue);
        if (depth == 0) {
            handOverBufferedBytes();
        }
    }

    /** A message is under way, and its end must go where it would if both codecs had been removed just now. */
    private void detourEnd() {
        ChannelHandlerContext start = codec.pipeline().context(exit);
        if (depth > 0 && start != null && codec.channel().isOpen()) {
            Pipelines.moveToFront(codec.pipeline().context(rear));
            ChannelHandlerContext last = stock.context();
            boolean gone = codec.pipeline().context(last.handler()) == null;
            EndDetour.place(
                    codec.executor(), start, gone ? last : EndDetour.removedBehind(TracingAgent.lastBehind(last)));
        }
    }

    /** The stock codec does this as it is removed. Ours may be told twice. */
    private void handOverBufferedBytes() {
        try {
            codec.handler().handlerRemoved(codec);
        } catch (Exception failure) {
            codec.fireExceptionCaught(failure);
        }
    }

    private boolean isOneGone() {
        return state == State.LEAVING || stock.isRemoved();
    }

    private void leaveIfDue() {
        if (stock.isRemoved()) {
            followStock();
        }
        if (state == State.LEAVING) {
            dissolve();
            Pipelines.removeIfPresent(stock.context());
            owner.codecLeaves(this);
            Pipelines.removeIfPresent(codec);
        }
    }

    private void keepTogether() {
        leaveIfDue();
        if (state == State.JOINED && mayCloseGap() && hasGap()) {
            owner.closeGap(this);
        }
    }

    /** In a tunnel, handlers in the gap get bytes anyway. */
    private boolean mayCloseGap() {
        return owner.closesGapInsideExchange() ? !Side.hasSwitched(codec.handler()) : Side.isIdle(codec.handler());
    }

    private boolean hasGap() {
        ChannelHandlerContext next = Neighbours.behind(codec);
        while (next != null && !next.equals(stock.context())) {
            if (!(next.handler() instanceof Exit || worksInGap(next.handler()))) {
                // Another thread may have removed either codec.
                return Pipelines.isAhead(codec, stock.context());
            }
            next = Neighbours.behind(next);
        }
        return false;
    }

    /**
     * Reactor Netty adds an idle timer after every response, and removes it at the next head. A WebSocket handshaker's
     * handlers let HTTP objects pass, and must stay behind our codec to get the frames that it holds.
     */
    private static boolean worksInGap(ChannelHandler handler) {
        return (handler instanceof IdleStateHandler
                        && handler.getClass().getName().startsWith(REACTOR_PACKAGE))
                || handler instanceof WebSocketFrameDecoder
                || handler instanceof WebSocketFrameEncoder
                || TracingAgent.owns(handler);
    }

    /** Sees a response before a handler in the gap does. */
    private final class Rear extends ChannelOutboundHandlerAdapter {
        @Override
        public boolean isSharable() {
            return true;
        }

        @Override
        public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
            // By class first: a test for an interface is slow, and slowest when it fails.
            if (message instanceof DefaultHttpResponse
                    || (message.getClass() != DefaultHttpContent.class && message instanceof HttpResponse)) {
                keepTogether();
            }
            ctx.write(message, promise);
        }
    }

    /** Hears of input before our codec does. It is in the pipeline only if the codec does not call it by itself. */
    private final class Entry extends ChannelInboundHandlerAdapter implements CodecHooks.ReadListener {
        @Override
        public void readBegins() {
            keepTogether();
            depth++;
        }

        @Override
        public void readEnds() {
            depth--;
        }

        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            readBegins();
            try {
                ctx.fireChannelRead(message);
            } finally {
                readEnds();
            }
        }
    }

    /** Sees what our codec has decoded before the stock codec does, and output before ours does. */
    private final class Exit extends ChannelDuplexHandler {
        StockLink link() {
            return StockLink.this;
        }

        @Override
        public void handlerAdded(ChannelHandlerContext ctx) {
            stopStock();
        }

        @Override
        public void handlerRemoved(ChannelHandlerContext ctx) {
            // Nothing would keep bytes from the stock decoder now.
            if (state == State.JOINED) {
                stock.removeDecoder();
            }
        }

        @Override
        public void channelRegistered(ChannelHandlerContext ctx) {
            stopStock();
            keepTogether();
            ctx.fireChannelRegistered();
        }

        @Override
        public void channelActive(ChannelHandlerContext ctx) {
            keepTogether();
            ctx.fireChannelActive();
        }

        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            if (message instanceof ByteBuf) {
                stock.removeDecoder();
            }
            State before = state;
            depth++;
            try {
                ctx.fireChannelRead(message);
                // Bytes that a removal hands on pass here too, and whoever is removing may not have finished.
                if (before == State.JOINED && isOneGone() && ctx.pipeline().context(codec.handler()) != null) {
                    leaveIfDue();
                }
            } finally {
                depth--;
            }
        }

        @Override
        public void connect(
                ChannelHandlerContext ctx,
                SocketAddress remote,
                @Nullable SocketAddress local,
                ChannelPromise promise) {
            keepTogether();
            ctx.connect(remote, local, promise);
        }

        @Override
        public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
            if (message instanceof ByteBuf && Side.isIdle(codec.handler())) {
                // No part of a body, so perhaps from a handler in the gap, such as the start of a TLS handshake.
                keepTogether();
            } else {
                leaveIfDue();
            }
            if (codec.handler() instanceof Http1ClientCodec && message instanceof HttpRequest request) {
                lastSent = request.method();
            }
            ctx.write(message, promise);
        }
    }
}
