package dev.tautwire.perf.soak;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.tautwire.perf.soak.Script.Answer;
import dev.tautwire.perf.soak.Script.Ending;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.FullHttpResponse;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Future;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One client connection. It rests, plays a {@link Script}, and rests again, until a script ends it. */
final class Visitor extends SimpleChannelInboundHandler<FullHttpResponse> {
    static final Duration PATIENCE = Duration.ofSeconds(60);

    private static final int ABORT_DELAY_MILLIS = 5;

    private final Tally tally;
    private final Supplier<@Nullable Script> scripts;
    private final LongSupplier restMillis;
    private final Queue<Answer> owed = new ArrayDeque<>(3);

    private Ending ending = Ending.KEEP;
    private @Nullable Future<?> timer;
    private boolean leaving;

    /** The visitor leaves when there is no further script. */
    Visitor(Tally tally, Supplier<@Nullable Script> scripts, LongSupplier restMillis) {
        this.tally = tally;
        this.scripts = scripts;
        this.restMillis = restMillis;
    }

    @Override
    public void channelActive(ChannelHandlerContext ctx) {
        rest(ctx);
    }

    private void rest(ChannelHandlerContext ctx) {
        setTimer(ctx, restMillis.getAsLong(), () -> play(ctx));
    }

    private void play(ChannelHandlerContext ctx) {
        Script script = scripts.get();
        if (script == null) {
            leave(ctx);
            return;
        }
        owed.addAll(script.answers());
        ending = script.ending();
        if (ending == Ending.ABORT) {
            setTimer(ctx, ABORT_DELAY_MILLIS, () -> abort(ctx));
        } else {
            setTimer(ctx, PATIENCE.toMillis(), () -> fail(ctx, owed.isEmpty() ? "no close" : "no response"));
        }
        ctx.writeAndFlush(Unpooled.wrappedBuffer(script.bytes().getBytes(ISO_8859_1)));
    }

    @Override
    protected void channelRead0(ChannelHandlerContext ctx, FullHttpResponse response) {
        if (leaving) {
            return;
        }
        Answer answer = new Answer(response.status().code(), response.content().toString(ISO_8859_1));
        Answer expected = owed.poll();
        if (response.decoderResult().isFailure() || !answer.equals(expected)) {
            fail(
                    ctx,
                    "got " + describe(answer) + " (decoding: " + response.decoderResult() + "), which is not the "
                            + describe(expected) + " expected");
            return;
        }
        tally.right.incrementAndGet();
        if (owed.isEmpty() && ending == Ending.KEEP) {
            rest(ctx);
        }
    }

    private static String describe(@Nullable Answer answer) {
        return answer == null
                ? "silence"
                : answer.status() + " with " + answer.body().length() + " bytes";
    }

    @Override
    public void channelInactive(ChannelHandlerContext ctx) {
        if (ending != Ending.CLOSE || !owed.isEmpty()) {
            fail(ctx, "the server closed, owing " + owed.size() + " responses");
        }
        cancelTimer();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        fail(ctx, cause.toString());
    }

    private void abort(ChannelHandlerContext ctx) {
        tally.aborts.incrementAndGet();
        ctx.channel().config().setOption(ChannelOption.SO_LINGER, 0);
        leave(ctx);
    }

    private void fail(ChannelHandlerContext ctx, String what) {
        if (!leaving) {
            tally.fail(what);
            leave(ctx);
        }
    }

    private void leave(ChannelHandlerContext ctx) {
        leaving = true;
        ctx.close();
    }

    private void setTimer(ChannelHandlerContext ctx, long millis, Runnable task) {
        cancelTimer();
        timer = ctx.executor().schedule(task, millis, MILLISECONDS);
    }

    private void cancelTimer() {
        if (timer != null) {
            timer.cancel(false);
        }
    }
}
