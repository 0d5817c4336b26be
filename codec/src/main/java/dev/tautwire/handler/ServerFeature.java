package dev.tautwire.handler;

import dev.tautwire.handler.observe.AccessLog;
import dev.tautwire.handler.observe.ServerListener;
import dev.tautwire.handler.spi.Weighted;
import io.netty.channel.ChannelPipeline;
import java.io.IOException;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A plug-in that starts and stops with an {@link Http1Server}. Pass it to {@link Http1ServerBuilder#feature}, or list
 * it for {@link java.util.ServiceLoader}. Features with a higher weight start first and stop last. Neither method runs
 * on an event loop.
 */
public interface ServerFeature extends Weighted {
    /** Runs before the server listens. If it throws, the features started so far are stopped, and so is the server. */
    void start(Setup setup) throws IOException;

    /** Runs once the last connection has closed, or the server has failed to start. What it throws is logged. */
    default void stop() {}

    /** What a feature may add to a server, during {@link #start} only. */
    interface Setup {
        /** Adds a listener for all connections. */
        void addListener(ServerListener listener);

        /** Adds to the pipeline of each connection, just ahead of the application. */
        void addHandlers(Consumer<ChannelPipeline> handlers);

        /** The server's access log, if it keeps one. */
        Optional<AccessLog> accessLog();
    }
}
