package dev.tautwire.perf.soak;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.tautwire.perf.harness.Checks;
import dev.tautwire.perf.harness.Contender;
import java.io.IOException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;

/** What the server holds for each connection that has served one request with a large cookie. */
final class IdleCost {
    private static final byte[] REQUEST =
            ("GET /whole/0/0 HTTP/1.1\r\nHost: a\r\n" + Script.COOKIE + "\r\n").getBytes(US_ASCII);
    private static final String RESPONSE = "HTTP/1.1 200 OK\r\ncontent-length: 0\r\n\r\n";
    /** These load the classes and fill the thread's caches, and are not counted. */
    private static final int FIRST_CONNECTIONS = 50;

    private IdleCost() {}

    /** Heap and direct bytes. Buffers are not pooled here, since a pool would hide who holds one. */
    static long bytesPerConnection(Contender contender, int connections) throws IOException {
        List<Socket> sockets = new ArrayList<>();
        try (WatchedServer server = new WatchedServer(contender, "-Dio.netty.allocator.type=unpooled")) {
            connect(server, FIRST_CONNECTIONS, sockets);
            server.read();
            Reading before = server.read();
            connect(server, connections, sockets);
            Reading after = server.read();
            Checks.equal("idle connections", (long) connections, after.connections() - before.connections());
            return (after.heap() + after.direct() - before.heap() - before.direct()) / connections;
        } finally {
            for (Socket socket : sockets) {
                socket.close();
            }
        }
    }

    private static void connect(WatchedServer server, int count, List<Socket> sockets) throws IOException {
        for (int i = 0; i < count; i++) {
            Socket socket = new Socket(server.address.getAddress(), server.address.getPort());
            sockets.add(socket);
            socket.setSoTimeout((int) Visitor.PATIENCE.toMillis());
            socket.getOutputStream().write(REQUEST);
            Checks.equal(
                    "response", RESPONSE, new String(socket.getInputStream().readNBytes(RESPONSE.length()), US_ASCII));
        }
    }
}
