package dev.tautwire.netty.internal.encode;

import io.netty.channel.ChannelHandlerContext;
import java.util.List;
import java.util.Objects;

/**
 * Where a handler stood in its pipeline. By the time a handler learns that it was replaced, its context writes into the
 * replacement, and no longer tells what lies beyond.
 */
final class PipelinePlace {
    private final List<String> names;

    PipelinePlace(ChannelHandlerContext ctx) {
        names = ctx.pipeline().names();
    }

    /** The context that follows the handlers that were ahead of the removed one, so that its writes go to them. */
    ChannelHandlerContext successorOf(ChannelHandlerContext removed) {
        int before = names.indexOf(removed.name());
        if (before < 0) {
            return removed;
        }
        List<String> current = removed.pipeline().names();
        int place = 0;
        for (String ahead : names.subList(0, before)) {
            place = Math.max(place, current.indexOf(ahead) + 1);
        }
        return place < current.size()
                ? Objects.requireNonNullElse(removed.pipeline().context(current.get(place)), removed)
                : removed;
    }
}
