package dev.tautwire.traffic.socket;

import dev.tautwire.traffic.socket.Layout.Reading;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;

/** The part of an application that asks for input. It asks once for each message or burst, so a lost read stalls. */
public final class Reader extends ChannelInboundHandlerAdapter {
    private enum Demand {
        FLOWING,
        PAUSED,
        PAUSED_WITH_READ_DUE
    }

    private final Reading reading;
    private Demand demand = Demand.FLOWING;
    private volatile ChannelHandlerContext context;

    Reader(Reading reading) {
        this.reading = reading;
    }

    /** Stops or resumes reading, and waits until that is done. */
    public void setPaused(boolean paused) {
        if (reading == Reading.AUTO) {
            context.channel()
                    .eventLoop()
                    .submit(() -> context.channel().config().setAutoRead(!paused))
                    .syncUninterruptibly();
        } else {
            context.executor().submit(paused ? this::pause : this::resume).syncUninterruptibly();
        }
    }

    private void pause() {
        if (demand == Demand.FLOWING) {
            demand = Demand.PAUSED;
        }
    }

    private void resume() {
        Demand before = demand;
        demand = Demand.FLOWING;
        if (before == Demand.PAUSED_WITH_READ_DUE) {
            context.read();
        }
    }

    private void read() {
        if (demand == Demand.FLOWING) {
            context.read();
        } else {
            demand = Demand.PAUSED_WITH_READ_DUE;
        }
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        context = ctx;
    }

    @Override
    public void channelActive(ChannelHandlerContext ctx) {
        ctx.fireChannelActive();
        if (reading != Reading.AUTO) {
            read();
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        ctx.fireChannelRead(message);
        if (reading == Reading.AFTER_EACH_MESSAGE) {
            read();
        }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext ctx) {
        ctx.fireChannelReadComplete();
        if (reading == Reading.AFTER_EACH_BURST) {
            read();
        }
    }
}
