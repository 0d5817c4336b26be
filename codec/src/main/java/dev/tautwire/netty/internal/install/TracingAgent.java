package dev.tautwire.netty.internal.install;

import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.HttpServerCodec;
import java.util.HashSet;
import java.util.Set;

/**
 * What a Java agent adds wherever a stock codec is added, as those of OpenTelemetry and Datadog do.
 *
 * @param handlers the classes of the agent's handlers
 */
record TracingAgent(boolean tracesServers, boolean tracesClients, Set<Class<?>> handlers) {
    private static final long NANOS_BETWEEN_LOOKS = 1_000_000_000;

    private static volatile TracingAgent known = look();
    private static volatile long lastLook = System.nanoTime();

    /** Until there is one, this looks again now and then, since an agent can be attached to a running JVM. */
    static TracingAgent find() {
        if (known.handlers.isEmpty() && System.nanoTime() - lastLook > NANOS_BETWEEN_LOOKS) {
            lastLook = System.nanoTime();
            known = look();
        }
        return known;
    }

    private static TracingAgent look() {
        if (!hasJavaAgent() && !hasTransformedJdk()) {
            // The trial below loads dozens of classes.
            return new TracingAgent(false, false, Set.of());
        }
        Set<Class<?>> handlers = new HashSet<>();
        // Our client codec is one of these.
        addsHandlerTo(new HttpResponseDecoder(), handlers);
        return new TracingAgent(
                addsHandlerTo(new HttpServerCodec(), handlers),
                addsHandlerTo(new HttpClientCodec(), handlers),
                handlers);
    }

    /** The JVM loads this package to start a Java agent, whether an option names it or it is attached. */
    @SuppressWarnings("deprecation") // No other method finds one package of the boot loader.
    private static boolean hasJavaAgent() {
        return Package.getPackage("sun.instrument") != null;
    }

    /** Shows a native agent too: a module reads the class path once an agent has changed one of its classes. */
    private static boolean hasTransformedJdk() {
        return Object.class
                .getModule()
                .canRead(ClassLoader.getSystemClassLoader().getUnnamedModule());
    }

    static boolean owns(ChannelHandler handler) {
        return known.handlers.contains(handler.getClass());
    }

    /** The last of the agent's handlers that stand right behind a stock codec, or without any that codec. */
    static ChannelHandlerContext lastBehind(ChannelHandlerContext stock) {
        ChannelHandlerContext behind = Neighbours.behind(stock);
        return behind != null && owns(behind.handler()) ? lastBehind(behind) : stock;
    }

    private static boolean addsHandlerTo(ChannelHandler stock, Set<Class<?>> handlers) {
        EmbeddedChannel channel = new EmbeddedChannel();
        ChannelPipeline pipeline = channel.pipeline().addLast(stock);
        boolean added = false;
        // By name, since an agent may hide its handlers from toMap().
        for (String name : pipeline.names()) {
            ChannelHandler handler = pipeline.get(name);
            if (handler != null && !handler.equals(stock)) {
                handlers.add(handler.getClass());
                added = true;
            }
        }
        channel.finishAndReleaseAll();
        return added;
    }
}
