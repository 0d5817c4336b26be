package dev.tautwire.netty.internal.install;

import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.internal.channel.Pipelines;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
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
        Side side = codec.handler() instanceof Http1ServerCodec ? Side.SERVER : Side.CLIENT;
        if (side == Side.SERVER ? TracingAgent.TRACES_SERVERS : TracingAgent.TRACES_CLIENTS) {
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
        ChannelHandler stock = side == Side.SERVER ? new HttpServerCodec() : new HttpClientCodec();
        // OpenTelemetry does not watch the addAfter that takes an executor. It watches replace, which keeps one.
        ChannelHandler placeholder = new ChannelInboundHandlerAdapter();
        pipeline.addAfter(codec.executor(), codec.name(), null, placeholder).replace(placeholder, null, stock);
        new StockLink(this, codec, new EmptiedCodec(pipeline.context(stock))).join();
    }

    /** Handlers that were put right behind our codec would not be traced. */
    @Override
    public void closeGap(StockLink link) {
        link.dissolve();
        Pipelines.removeIfPresent(link.stock().context());
        add();
    }
}
