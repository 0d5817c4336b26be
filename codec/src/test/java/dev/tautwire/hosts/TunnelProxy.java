package dev.tautwire.hosts;

import dev.tautwire.testing.Bytes;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** A proxy on loopback that takes one CONNECT, and tunnels it to a site whatever its target. */
final class TunnelProxy implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
    private final ExecutorService threads = Executors.newFixedThreadPool(2);

    /** The head of the CONNECT, once the client has left. */
    final Future<String> request;

    TunnelProxy(Site site) throws IOException {
        request = threads.submit(() -> serve(site));
    }

    int port() {
        return listener.getLocalPort();
    }

    private String serve(Site site) throws IOException {
        try (Socket client = listener.accept();
                Socket origin = site.connect()) {
            client.setSoTimeout((int) Site.PATIENCE.toMillis());
            InputStream in = client.getInputStream();
            StringBuilder head = new StringBuilder();
            for (int octet; head.indexOf("\r\n\r\n") < 0 && (octet = in.read()) >= 0; ) {
                head.append((char) octet);
            }
            client.getOutputStream().write(Bytes.of("HTTP/1.1 200 OK\r\n\r\n"));
            Future<?> unused = threads.submit(() -> origin.getInputStream().transferTo(client.getOutputStream()));
            in.transferTo(origin.getOutputStream());
            return head.toString();
        }
    }

    @Override
    public void close() throws IOException {
        listener.close();
        threads.shutdown();
    }
}
