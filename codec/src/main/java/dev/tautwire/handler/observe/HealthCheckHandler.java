package dev.tautwire.handler.observe;

import dev.tautwire.handler.internal.ResponseProgress;
import dev.tautwire.netty.internal.MessageTypes;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.util.ReferenceCountUtil;
import java.util.ArrayDeque;
import java.util.Queue;

/** Keeps health checks from the application, and answers each once the responses before it have ended. */
final class HealthCheckHandler extends ChannelDuplexHandler {
    private final HealthCheck check;
    private final ResponseProgress responses = new ResponseProgress();

    /** For each check that waits, how many requests the application had been given before it. */
    private final Queue<Long> turns = new ArrayDeque<>(0);

    private long passedOn;
    private long answered;
    private boolean insideCheck;

    HealthCheckHandler(HealthCheck check) {
        this.check = check;
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        HttpRequest request = MessageTypes.asRequest(message);
        if (request != null) {
            insideCheck = check.matches(request);
            if (insideCheck) {
                turns.add(passedOn);
            } else {
                passedOn++;
            }
        }
        if (insideCheck) {
            swallow(ctx, message);
        } else {
            ctx.fireChannelRead(message);
        }
    }

    private void swallow(ChannelHandlerContext ctx, Object message) {
        insideCheck = !MessageTypes.isLast(message);
        ReferenceCountUtil.release(message);
        answerThoseDue(ctx);
        if (!ctx.channel().config().isAutoRead()) {
            // The application asked for a message, and has not had one.
            ctx.read();
        }
    }

    @Override
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        boolean ends = responses.follow(message).ends();
        ctx.write(message, promise);
        if (ends) {
            answered++;
            answerThoseDue(ctx);
        }
    }

    /** One flush for all, since a listener that it runs may write the application's next response. */
    private void answerThoseDue(ChannelHandlerContext ctx) {
        if (!isDue()) {
            return;
        }
        do {
            turns.remove();
            ctx.write(check.answer());
        } while (isDue());
        ctx.flush();
    }

    private boolean isDue() {
        return !turns.isEmpty() && turns.element() <= answered;
    }
}
