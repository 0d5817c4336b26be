package dev.tautwire.netty.internal.install;

import dev.tautwire.netty.Http1ClientCodec;
import dev.tautwire.netty.Http1RequestDecoder;
import dev.tautwire.netty.Http1RequestEncoder;
import dev.tautwire.netty.Http1ResponseDecoder;
import dev.tautwire.netty.Http1ResponseEncoder;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.internal.CodecHooks;
import dev.tautwire.netty.internal.channel.Pipelines;
import dev.tautwire.netty.internal.channel.StockProgress;
import dev.tautwire.netty.internal.channel.TlsLayers;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.HttpDecoderConfig;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A request to do the work of a pipeline's stock codec, now or when it comes. */
public record Installation(
        Side side,
        ChannelPipeline pipeline,
        Http1Config config,
        @Nullable HttpDecoderConfig decoderConfig) implements StockLink.Owner {
    public static void onServer(
            ChannelPipeline pipeline, Http1Config config, @Nullable HttpDecoderConfig decoderConfig) {
        new Installation(Side.SERVER, pipeline, config, decoderConfig).start();
    }

    public static void onClient(
            ChannelPipeline pipeline, Http1Config config, @Nullable HttpDecoderConfig decoderConfig) {
        new Installation(Side.CLIENT, pipeline, config, decoderConfig).start();
    }

    private void start() {
        Objects.requireNonNull(pipeline, "pipeline");
        Objects.requireNonNull(config, "config");
        if (InstallLog.isSwitchedOff()) {
            return;
        }
        StockLink.finishLeaving(pipeline);
        if (hasOurs() || StockWatch.isIn(pipeline)) {
            return;
        }
        // Until the channel is registered, its handlers have no executor.
        if (pipeline.channel().isRegistered() && findStock() != null) {
            takeOver();
        } else {
            warnOfSubclass();
            new StockWatch(this).start();
        }
    }

    void warnOfSubclass() {
        ChannelHandler decoder = pipeline.get(side.decoder.stock());
        ChannelHandler encoder = pipeline.get(side.encoder.stock());
        if (decoder != null && encoder != null) {
            ChannelHandler odd = decoder.getClass() != side.decoder.stock() ? decoder : encoder;
            if (odd.getClass() != side.encoder.stock() && !hasOurs()) {
                InstallLog.declined(side, InstallLog.Obstacle.SUBCLASS, odd);
            }
        }
    }

    boolean hasOurs() {
        return pipeline.get(side.codec.ours()) != null || pipeline.get(side.decoder.ours()) != null;
    }

    /** The stock codec, or the decoder of a pair of stock halves. */
    @Nullable
    ChannelHandlerContext findStock() {
        ChannelHandlerContext codec = side.codec.findStock(pipeline);
        return codec != null || side.encoder.findStock(pipeline) == null ? codec : side.decoder.findStock(pipeline);
    }

    void takeOver() {
        ChannelHandlerContext stock = Objects.requireNonNull(findStock());
        ChannelHandler handler = stock.handler();
        boolean whole = handler.getClass() == side.codec.stock();
        if (StockProgress.isUnderWay(handler) || (!whole && isUnderWay(side.encoder))) {
            InstallLog.declined(side, InstallLog.Obstacle.UNDER_WAY, handler);
            return;
        }
        InstallLog.tookOver(side, handler);
        StockLimits.compare(handler, this);
        if (whole) {
            placeAheadOf(new EmptiedCodec(stock), newCodec());
        } else {
            // A half cannot be emptied, but ours extend the stock classes. The decoder is last: it may hand bytes on.
            replace(side.encoder, newEncoder());
            replace(side.decoder, newDecoder());
        }
    }

    private ChannelHandler newCodec() {
        if (side == Side.SERVER) {
            return decoderConfig == null ? new Http1ServerCodec(config) : new Http1ServerCodec(config, decoderConfig);
        }
        return decoderConfig == null ? new Http1ClientCodec(config) : new Http1ClientCodec(config, decoderConfig);
    }

    private ChannelHandler newDecoder() {
        if (side == Side.SERVER) {
            return decoderConfig == null
                    ? new Http1RequestDecoder(config)
                    : new Http1RequestDecoder(config, decoderConfig);
        }
        return decoderConfig == null
                ? new Http1ResponseDecoder(config)
                : new Http1ResponseDecoder(config, decoderConfig);
    }

    private ChannelHandler newEncoder() {
        return side == Side.SERVER ? new Http1ResponseEncoder(config) : new Http1RequestEncoder(config);
    }

    private boolean isUnderWay(Side.Swap half) {
        return StockProgress.isUnderWay(
                Objects.requireNonNull(half.findStock(pipeline)).handler());
    }

    private void replace(Side.Swap half, ChannelHandler ours) {
        ChannelHandlerContext stock = Objects.requireNonNull(half.findStock(pipeline));
        pipeline.replace(stock.handler(), stock.name(), ours);
    }

    @SuppressWarnings("deprecation") // Netty 4.2 deprecates executor groups, but the stock codec may be on one.
    private void placeAheadOf(EmptiedCodec stock, ChannelHandler ours) {
        pipeline.addBefore(
                Pipelines.executorOf(stock.context()), stock.context().name(), null, ours);
        new StockLink(this, pipeline.context(ours), stock).join();
    }

    /** A server's successor shares the state of the connection. A client's starts afresh. */
    @Override
    public boolean closesGapInsideExchange() {
        return side == Side.SERVER;
    }

    /** The host put a handler before the stock codec, so it expects bytes. */
    @Override
    public void closeGap(StockLink link) {
        placeAheadOf(link.stock(), CodecHooks.of(link.codec().handler()).successor());
        link.dissolve();
        Pipelines.removeIfPresent(link.codec());
    }

    /** A host may start afresh with another stock codec: at once, or whenever it has set up a tunnel. */
    @Override
    public void stockRemoved(StockLink link) {
        if (findStock() != null) {
            takeOver();
        } else if (side == Side.CLIENT && !Pipelines.hasOtherProtocol(pipeline)) {
            StockWatch watch = new StockWatch(this);
            watch.start();
            if (!link.askedForTunnel()) {
                watch.stopSoon();
            }
        }
    }

    /** A server's next stock codec has seen no input if that had to pass our codec, or an unfinished TLS handshake. */
    @Override
    public void codecLeaves(StockLink link) {
        ChannelHandlerContext stock = findStock();
        if (side == Side.SERVER
                && stock != null
                && !StockLink.isIn(pipeline)
                && (Pipelines.isAhead(link.codec(), stock) || isBehindHandshake(stock))) {
            takeOver();
        }
    }

    private boolean isBehindHandshake(ChannelHandlerContext stock) {
        return TlsLayers.beneath(stock).stream()
                .anyMatch(tls -> !tls.handshakeFuture().isDone());
    }
}
