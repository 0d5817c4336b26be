package dev.tautwire.netty.internal.install;

import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.internal.channel.Pipelines;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpServerCodec;

/**
 * Keeps an emptied stock codec right behind ours when a tracing agent is at work. An agent knows the stock classes only,
 * and puts its own handler behind them.
 */
public final class StandIn implements StockLink.Owner {
    private final Side side;
    private final ChannelHandlerContext codec;

    private StandIn(Side side, ChannelHandlerContext codec) {
        this.side = side;
        this.codec = codec;
    }

    /** Call when a codec of ours has been added. Without an agent, or beside a stock codec, it does nothing. */
    public static void addIfTraced(ChannelHandlerContext codec) {
        boolean server = codec.handler() instanceof Http1ServerCodec;
        if (server ? TracingAgent.find().tracesServers() : TracingAgent.find().tracesClients()) {
            Side side = server ? Side.SERVER : Side.CLIENT;
            StockLink.finishLeaving(codec.pipeline());
            if (codec.pipeline().get(side.codec.stock()) == null
                    && codec.pipeline().context(codec.handler()) != null) {
                new StandIn(side, codec).add();
            }
        }
    }

    @SuppressWarnings("deprecation") // Netty 4.2 deprecates executor groups, but the codec may be on one.
    private void add() {
        ChannelPipeline pipeline = codec.pipeline();
        ChannelHandler stock = newStock();
        if (Pipelines.executorOf(codec) == null) {
            pipeline.addAfter(codec.name(), null, stock);
        } else {
            // Datadog watches only the first of these calls, and OpenTelemetry only the second, which keeps the
            // executor.
            ChannelHandler first = newStock();
            pipeline.addAfter(codec.executor(), codec.name(), null, first).replace(first, null, stock);
        }
        new StockLink(this, codec, new EmptiedCodec(pipeline.context(stock))).join();
    }

    private ChannelHandler newStock() {
        return side == Side.SERVER ? new HttpServerCodec() : new HttpClientCodec();
    }

    /** Handlers that were put right behind our codec would not be traced. */
    @Override
    public void closeGap(StockLink link) {
        link.dissolve();
        Pipelines.removeIfPresent(link.stock().context());
        add();
    }
}
