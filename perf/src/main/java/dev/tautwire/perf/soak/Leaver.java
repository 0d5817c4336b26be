package dev.tautwire.perf.soak;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DuplexChannel;
import java.util.concurrent.Future;

/** One client connection that rests, brings the server into the state of a {@link Departure}, and leaves. */
final class Leaver extends SimpleChannelInboundHandler<ByteBuf> {
    /** For the server to reach a state of which it gives no sign. */
    private static final int SETTLE_MILLIS = 5;

    private enum Step {
        STAYING,
        AWAITING_CLOSE,
        GONE
    }

    private final Tally tally;
    private final Departure departure;
    private final long restMillis;
    private final StringBuilder received = new StringBuilder();
    private Step step = Step.STAYING;

    Leaver(Tally tally, Departure departure, long restMillis) {
        this.tally = tally;
        this.departure = departure;
        this.restMillis = restMillis;
    }

    @Override
    public void channelActive(ChannelHandlerContext ctx) {
        after(ctx, restMillis, () -> begin(ctx));
    }

    private void begin(ChannelHandlerContext ctx) {
        after(ctx, Visitor.PATIENCE.toMillis(), () -> fail(ctx, step == Step.STAYING ? "no response" : "no close"));
        ctx.writeAndFlush(Unpooled.copiedBuffer(departure.state().request, ISO_8859_1));
        if (departure.state().sign.isEmpty()) {
            after(ctx, SETTLE_MILLIS, () -> leave(ctx));
        }
    }

    @Override
    protected void channelRead0(ChannelHandlerContext ctx, ByteBuf bytes) {
        if (step != Step.STAYING) {
            return;
        }
        String sign = departure.state().sign;
        received.append(bytes.toString(ISO_8859_1));
        if (received.length() < sign.length()) {
            return;
        }
        if (!sign.isEmpty() && received.indexOf(sign) == 0) {
            leave(ctx);
        } else {
            fail(ctx, "an unexpected response");
        }
    }

    private void leave(ChannelHandlerContext ctx) {
        tally.aborts.incrementAndGet();
        tally.departures.add(departure);
        step = departure.manner() == Departure.Manner.HALF_CLOSE ? Step.AWAITING_CLOSE : Step.GONE;
        switch (departure.manner()) {
            case CLOSE -> ctx.close();
            case HALF_CLOSE -> ((DuplexChannel) ctx.channel()).shutdownOutput();
            case RESET -> {
                ctx.channel().config().setOption(ChannelOption.SO_LINGER, 0);
                ctx.close();
            }
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext ctx) {
        if (step == Step.STAYING) {
            fail(ctx, "the server closed first");
        }
    }

    /** Once the client has stopped sending, a reset is one way for the server to close. */
    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        if (step == Step.STAYING) {
            fail(ctx, cause.toString());
        }
        ctx.close();
    }

    private void fail(ChannelHandlerContext ctx, String what) {
        step = Step.GONE;
        tally.fail(what + " in " + departure);
        ctx.close();
    }

    private static void after(ChannelHandlerContext ctx, long millis, Runnable task) {
        Future<?> timer = ctx.executor().schedule(task, millis, MILLISECONDS);
        ctx.channel().closeFuture().addListener(closed -> timer.cancel(false));
    }
}
