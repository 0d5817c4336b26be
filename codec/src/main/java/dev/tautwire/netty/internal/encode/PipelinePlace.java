package dev.tautwire.netty.internal.encode;

import io.netty.channel.ChannelHandlerContext;
import java.util.List;
import java.util.Objects;

/**
 * Where a handler stood in its pipeline. By the time a handler learns that it was replaced, its context writes into the
 * replacement, and no longer tells what lies beyond.
 */
final class PipelinePlace {
    /** Ahead of every other handler. */
    static final PipelinePlace FIRST = new PipelinePlace(List.of());

    /** The names of the handlers that were ahead. */
    private final List<String> ahead;

    private PipelinePlace(List<String> ahead) {
        this.ahead = ahead;
    }

    PipelinePlace(ChannelHandlerContext ctx) {
        List<String> names = ctx.pipeline().names();
        ahead = names.subList(0, Math.max(names.indexOf(ctx.name()), 0));
    }

    @SuppressWarnings("ReferenceEquality")
    static boolean isFirst(ChannelHandlerContext ctx) {
        return ctx.pipeline().firstContext() == ctx;
    }

    /** The context that follows the handlers that were ahead of the removed one, so that its writes go to them. */
    ChannelHandlerContext successorOf(ChannelHandlerContext removed) {

        List<String> current = removed.pipeline().names();
        int place = 0;
        for (String name : ahead) {
            place = Math.max(place, current.indexOf(name) + 1);
        }
        return place < current.size()
                ? Objects.requireNonNullElse(removed.pipeline().context(current.get(place)), removed)
                : removed;
    }
}
