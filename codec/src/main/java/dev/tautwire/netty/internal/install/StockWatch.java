package dev.tautwire.netty.internal.install;

import dev.tautwire.netty.internal.channel.EndDetour;
import dev.tautwire.netty.internal.channel.Pipelines;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.ssl.SslHandler;
import java.net.SocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Waits for a stock codec that comes later, as after ALPN or a protocol sniffer. A pipeline does not announce new
 * handlers, so lookouts stand at both of its ends and behind each decoder, and look whenever something passes.
 *
 * <p>A codec is taken over only if it cannot have begun a message. One that may have is left to do the work.
 */
final class StockWatch {
    /** A connection that reads this often without a stock codec is taken to speak something else. */
    private static final int MAX_READS = 256;

    /** How much of a server's input has passed a lookout. */
    private enum Passed {
        NOTHING,
        /** Printable characters only, so no line has ended. */
        START_OF_LINE,
        MORE
    }

    private final Installation installation;
    private final ChannelPipeline pipeline;
    private final List<Lookout> lookouts = new CopyOnWriteArrayList<>();
    private final Set<ChannelHandler> covered = Collections.newSetFromMap(new IdentityHashMap<>());
    private int reads;

    StockWatch(Installation installation) {
        this.installation = installation;
        this.pipeline = installation.pipeline();
    }

    static boolean isIn(ChannelPipeline pipeline) {
        return pipeline.get(Lookout.class) != null;
    }

    synchronized void start() {
        for (Map.Entry<String, ChannelHandler> entry : pipeline) {
            if (entry.getValue() instanceof ByteToMessageDecoder) {
                cover(entry.getKey(), entry.getValue());
            }
        }
        Lookout last = newLookout();
        pipeline.addFirst(newLookout()).addLast(last);
        if (EndDetour.isIn(pipeline)) {
            // A handler that is removed next would lead the last codec's message here, and on to later handlers.
            ChannelHandlerContext end = pipeline.context(last);
            EndDetour.place(end.executor(), end, EndDetour.removedBehind(end));
        }
    }

    private void cover(String name, ChannelHandler decoder) {
        if (covered.add(decoder)) {
            pipeline.addAfter(name, null, newLookout());
        }
    }

    private Lookout newLookout() {
        Lookout lookout = new Lookout();
        lookouts.add(lookout);
        return lookout;
    }

    /** Looks once more when the current task is over, and no longer. */
    void stopSoon() {
        pipeline.channel().eventLoop().execute(() -> {
            look();
            stop();
        });
    }

    private void stop() {
        List<Lookout> all = List.copyOf(lookouts);
        lookouts.clear();
        all.forEach(lookout -> Pipelines.removeIfPresent(pipeline, lookout));
    }

    /**
     * A sniffer that holds input and has removed itself still points at the stock codec, past anything that is added
     * now. So with a request line under way, only a read is a safe time to act.
     */
    private void look() {
        if (lookouts.stream().noneMatch(lookout -> lookout.passed == Passed.START_OF_LINE)) {
            lookBetweenReads();
        }
    }

    private synchronized void lookBetweenReads() {
        if (lookouts.isEmpty()) {
            return;
        }
        ChannelHandlerContext stock = installation.findStock();
        if (stock != null) {
            takeOverIfUnused(stock);
        } else if (reads > MAX_READS || hasOursToStay() || Pipelines.hasOtherProtocol(pipeline)) {
            stop();
        } else {
            installation.warnOfSubclass();
            coverNewTls();
        }
    }

    /** One that is linked to a stock codec is on its way out, or there would be no watch. */
    private boolean hasOursToStay() {
        return installation.hasOurs() && !StockLink.isIn(pipeline);
    }

    /** The lookouts go last: what one of them passes on next must find our codec. */
    private void takeOverIfUnused(ChannelHandlerContext stock) {
        StockLink.finishLeaving(pipeline);
        boolean unused =
                installation.side() == Side.CLIENT || lookouts.stream().anyMatch(lookout -> lookout.guards(stock));
        if (!unused) {
            giveUp(stock);
            return;
        }
        if (!installation.hasOurs()) {
            installation.takeOver();
        }
        stop();
    }

    private void giveUp(ChannelHandlerContext stock) {
        if (!lookouts.isEmpty() && !installation.hasOurs() && !Pipelines.hasOtherProtocol(pipeline)) {
            InstallLog.declined(installation.side(), InstallLog.Obstacle.FOUND_LATE, stock.handler());
        }
        stop();
    }

    /** No plain text has come out of a TLS handler that is still in its handshake. */
    private void coverNewTls() {
        for (Map.Entry<String, ChannelHandler> entry : pipeline) {
            if (entry.getValue() instanceof SslHandler tls
                    && !tls.handshakeFuture().isDone()) {
                cover(entry.getKey(), tls);
            }
        }
    }

    /** A client's stock codec may have encoded what passes a lookout ahead of it. */
    private void outputPasses(ChannelHandlerContext lookout) {
        ChannelHandlerContext stock = installation.findStock();
        if (installation.side() == Side.CLIENT && stock != null && Pipelines.isAhead(lookout, stock)) {
            giveUp(stock);
        } else {
            look();
        }
    }

    private final class Lookout extends ChannelDuplexHandler {
        private Passed passed = Passed.NOTHING;

        boolean guards(ChannelHandlerContext stock) {
            ChannelHandlerContext own = pipeline.context(this);
            return passed != Passed.MORE && own != null && Pipelines.isAhead(own, stock);
        }

        @Override
        public void handlerRemoved(ChannelHandlerContext ctx) {
            lookouts.remove(this);
        }

        @Override
        public void channelRegistered(ChannelHandlerContext ctx) {
            lookAround(ctx::fireChannelRegistered);
        }

        @Override
        public void channelActive(ChannelHandlerContext ctx) {
            lookAround(ctx::fireChannelActive);
        }

        @Override
        public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
            lookAround(() -> ctx.fireUserEventTriggered(event));
        }

        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            reads++;
            // Behind a detour, it is the rest of a message that our last codec has decoded.
            if (message instanceof HttpObject && !EndDetour.isIn(pipeline)) {
                ChannelHandlerContext stock = installation.findStock();
                if (stock != null) {
                    giveUp(stock);
                }
            }
            lookBetweenReads();
            if (message instanceof ByteBuf bytes && installation.side() == Side.SERVER && passed != Passed.MORE) {
                passFirstLine(ctx, bytes);
            } else {
                ctx.fireChannelRead(message);
            }
            lookBetweenReads();
        }

        /**
         * A sniffer may put the stock codec right behind itself and hand it the input. So it first gets the request line
         * without its end, of which the stock codec consumes nothing.
         */
        private void passFirstLine(ChannelHandlerContext ctx, ByteBuf bytes) {
            int end = bytes.forEachByte(octet -> octet >= ' ' && octet <= '~');
            int length = end - bytes.readerIndex();
            if (length > 0 && !ctx.isRemoved() && isRequestLine(bytes, end)) {
                passed = Passed.START_OF_LINE;
                ctx.fireChannelRead(ctx.alloc().buffer(length).writeBytes(bytes, length));
                lookBetweenReads();
            }
            passed = end < 0 ? Passed.START_OF_LINE : Passed.MORE;
            ctx.fireChannelRead(bytes);
        }

        /** Other protocols, the HTTP/2 preface among them, are passed on as they were read. */
        private boolean isRequestLine(ByteBuf bytes, int end) {
            int version = end - "HTTP/1.1".length();
            return version < bytes.readerIndex()
                    ? passed == Passed.START_OF_LINE
                    : bytes.toString(version, "HTTP/1.".length(), StandardCharsets.US_ASCII)
                            .equals("HTTP/1.");
        }

        @Override
        public void connect(
                ChannelHandlerContext ctx,
                SocketAddress remote,
                @Nullable SocketAddress local,
                ChannelPromise promise) {
            look();
            ctx.connect(remote, local, promise);
        }

        @Override
        public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
            outputPasses(ctx);
            ctx.write(message, promise);
        }

        @Override
        public void flush(ChannelHandlerContext ctx) {
            outputPasses(ctx);
            ctx.flush();
        }

        private void lookAround(Runnable passOn) {
            look();
            passOn.run();
            look();
        }
    }
}
