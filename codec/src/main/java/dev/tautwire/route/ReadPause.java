package dev.tautwire.route;

import static java.util.Objects.requireNonNull;

import dev.tautwire.netty.internal.channel.Pipelines;
import dev.tautwire.netty.internal.channel.ReadGate;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import org.jspecify.annotations.Nullable;

/** The router's place at the {@link ReadGate}. It is behind the codec, which must still read to close gracefully. */
final class ReadPause extends ChannelOutboundHandlerAdapter {
    private final ReadGate gate = new ReadGate();
    private @Nullable ChannelHandlerContext context;

    static ReadPause before(ChannelHandlerContext router) {
        ReadPause pause = new ReadPause();
        // Naming the event loop would tie the handler to it, and a channel may move to another.
        router.pipeline().addBefore(Pipelines.executorOf(router), router.name(), null, pause);
        return pause;
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        context = ctx;
    }

    @Override
    public void read(ChannelHandlerContext ctx) {
        gate.read(ctx);
    }

    void setPaused(boolean paused) {
        if (!paused) {
            gate.resume(requireNonNull(context));
        } else if (!gate.isPaused()) {
            gate.pauseAndRestore(requireNonNull(context));
        }
    }

    void messageArrived() {
        if (gate.isPaused()) {
            gate.pauseAndRestore(requireNonNull(context));
        }
    }

    boolean isPaused() {
        return gate.isPaused();
    }
}
