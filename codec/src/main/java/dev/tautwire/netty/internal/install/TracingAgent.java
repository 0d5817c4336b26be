package dev.tautwire.netty.internal.install;

import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.HttpServerCodec;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Finds out, once, whether a Java agent adds a handler of its own wherever a stock codec is added, as those of
 * OpenTelemetry and others do.
 */
final class TracingAgent {
    private static final Set<Class<?>> HANDLERS = new HashSet<>();

    static final boolean TRACES_SERVERS = addsHandlerTo(new HttpServerCodec());
    static final boolean TRACES_CLIENTS = addsHandlerTo(new HttpClientCodec());

    static {
        // Our client codec is one of these.
        addsHandlerTo(new HttpResponseDecoder());
    }

    private TracingAgent() {}

    static boolean owns(ChannelHandler handler) {
        return HANDLERS.contains(handler.getClass());
    }

    /** The last of the agent's handlers that stand right behind a stock codec, or without any that codec. */
    static ChannelHandlerContext lastBehind(ChannelHandlerContext stock) {
        List<String> names = stock.pipeline().names();
        int next = names.indexOf(stock.name()) + 1;
        ChannelHandlerContext behind = next < names.size() ? stock.pipeline().context(names.get(next)) : null;
        return behind != null && owns(behind.handler()) ? lastBehind(behind) : stock;
    }

    private static boolean addsHandlerTo(ChannelHandler stock) {
        EmbeddedChannel channel = new EmbeddedChannel();
        ChannelPipeline pipeline = channel.pipeline().addLast(stock);
        boolean added = false;
        // By name, since an agent may hide its handlers from toMap().
        for (String name : pipeline.names()) {
            ChannelHandler handler = pipeline.get(name);
            if (handler != null && !handler.equals(stock)) {
                HANDLERS.add(handler.getClass());
                added = true;
            }
        }
        channel.finishAndReleaseAll();
        return added;
    }
}
