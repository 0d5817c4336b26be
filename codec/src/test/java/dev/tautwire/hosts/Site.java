package dev.tautwire.hosts;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/**
 * A server on the loopback interface, with our codec in it. Every kind has these routes:
 *
 * <ul>
 *   <li>{@code /port}: the client's port, which tells connections apart.
 *   <li>{@code /echo}: the request's body.
 *   <li>{@code /stream}: one line, and another once {@link #gate} has opened.
 *   <li>{@code /empty}: 204. {@code /fail}: 500. {@code /cut}: a line of a chunked body, then the close.
 *   <li>{@code /ws}: a WebSocket that echoes text, with compression if it is offered.
 * </ul>
 */
abstract class Site implements AutoCloseable {
    static final Duration PATIENCE = Duration.ofSeconds(30);
    static final String HOST = "127.0.0.1";

    /** A host's own limits on a head. They are above ours, so only our codec refuses what is in between. */
    static final int HOST_LIMIT = 65_536;

    final CompletableFuture<String> gate = new CompletableFuture<>();

    abstract int port();

    @Override
    public abstract void close();

    URI uri(String path) {
        return URI.create((path.equals("/ws") ? "ws://" : "http://") + HOST + ":" + port() + path);
    }

    Socket connect() throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), port());
        socket.setSoTimeout((int) PATIENCE.toMillis());
        return socket;
    }
}
