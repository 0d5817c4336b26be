package dev.tautwire.handler.observe;

import static java.util.Objects.requireNonNull;

import dev.tautwire.handler.internal.Targets;
import dev.tautwire.netty.Http1Headers;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import java.nio.charset.StandardCharsets;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;

/**
 * Answers a load balancer's health checks: GET, HEAD or OPTIONS for one path, with any query.
 *
 * <pre>{@code
 * {"status":"ok","uptime_seconds":42,"worker_id":3071,"active_connections":7}
 * }</pre>
 *
 * <p>One instance serves all connections, and any thread may use it. Uptime counts from its creation.
 */
public final class HealthCheck {
    /** OPTIONS is what HAProxy sends unless told otherwise. */
    private static final Set<HttpMethod> METHODS = Set.of(HttpMethod.GET, HttpMethod.HEAD, HttpMethod.OPTIONS);

    private final String path;
    private final IntSupplier activeConnections;
    private final long workerId;
    private final long startNanos = System.nanoTime();
    private volatile boolean draining;

    /** With the process id as {@code worker_id}. */
    public HealthCheck(String path, IntSupplier activeConnections) {
        this(path, activeConnections, ProcessHandle.current().pid());
    }

    /**
     * Creates a check that passes.
     *
     * @param path such as {@code /health}, as it is sent
     * @param activeConnections is called on event loops, and must not block
     * @param workerId tells this instance from the others behind the balancer
     * @throws IllegalArgumentException if no request could have that path
     */
    public HealthCheck(String path, IntSupplier activeConnections, long workerId) {
        if (!path.matches("/[!-~&&[^?#]]*")) {
            throw new IllegalArgumentException(
                    "a health check path must begin with / and be visible ASCII without ? or #: \"" + path + '"');
        }
        this.path = path;
        this.activeConnections = requireNonNull(activeConnections, "activeConnections");
        this.workerId = workerId;
    }

    /**
     * Returns a handler for one connection. Add it after the handler of {@link ServerListeners} and before the
     * application, which never sees a check. A pipelined check is answered in order.
     */
    public ChannelHandler newHandler() {
        return new HealthCheckHandler(this);
    }

    /** Fails every check from now on, with 503 and the status {@code "draining"}. */
    public void startDraining() {
        draining = true;
    }

    boolean matches(HttpRequest request) {
        return Targets.hasPath(request.uri(), path)
                && METHODS.contains(request.method())
                && request.decoderResult().isSuccess();
    }

    Response answer() {
        boolean failing = draining;
        String json = "{\"status\":\"" + (failing ? "draining" : "ok")
                + "\",\"uptime_seconds\":" + TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - startNanos)
                + ",\"worker_id\":" + workerId
                + ",\"active_connections\":" + activeConnections.getAsInt() + "}\n";
        return new Response(failing ? HttpResponseStatus.SERVICE_UNAVAILABLE : HttpResponseStatus.OK, json);
    }

    /** Its class is how a health check is told from other exchanges. */
    static final class Response extends DefaultFullHttpResponse {
        private Response(HttpResponseStatus status, String json) {
            super(
                    HttpVersion.HTTP_1_1,
                    status,
                    Unpooled.wrappedBuffer(json.getBytes(StandardCharsets.US_ASCII)),
                    Http1Headers.factory(),
                    Http1Headers.trailersFactory());
            headers()
                    .set(HttpHeaderNames.CONTENT_TYPE, HttpHeaderValues.APPLICATION_JSON)
                    .set(HttpHeaderNames.CACHE_CONTROL, HttpHeaderValues.NO_STORE)
                    .setInt(HttpHeaderNames.CONTENT_LENGTH, json.length());
        }
    }
}
