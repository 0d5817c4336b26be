package dev.tautwire.handler;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.LocalhostCertificate;
import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.EOFException;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketAddress;
import javax.net.ssl.SSLSocket;

/** A blocking client that speaks in bytes. */
record Wire(Socket socket) implements AutoCloseable {
    private static final int PATIENCE_MILLIS = 20_000;
    private static final int RECEIVE_BUFFER_SIZE = 16 * 1024;

    static Wire to(Http1Server server) throws IOException {
        return to(server.localAddress());
    }

    static Wire to(SocketAddress address) throws IOException {
        Socket socket = new Socket();
        socket.setSoTimeout(PATIENCE_MILLIS);
        socket.setReceiveBufferSize(RECEIVE_BUFFER_SIZE);
        socket.connect(address);
        return new Wire(socket);
    }

    /** This connection after a handshake in this version of TLS. */
    Wire secured(String protocol) throws Exception {
        SslContext context = SslContextBuilder.forClient()
                .sslProvider(SslProvider.JDK)
                .trustManager(LocalhostCertificate.get().cert())
                .build();
        SSLSocket tls = (SSLSocket) ((JdkSslContext) context)
                .context()
                .getSocketFactory()
                .createSocket(socket, "localhost", socket.getPort(), false);
        tls.setEnabledProtocols(new String[] {protocol});
        tls.startHandshake();
        return new Wire(tls);
    }

    void reset() throws IOException {
        socket.setSoLinger(true, 0);
        socket.close();
    }

    static String get(String target, String... fields) {
        return "GET " + target + " HTTP/1.1\r\n" + String.join("\r\n", fields) + (fields.length == 0 ? "" : "\r\n")
                + "Host: a\r\n\r\n";
    }

    /** All that the server answers on a connection of its own. */
    static String exchange(Http1Server server, String request) throws IOException {
        try (Wire wire = to(server)) {
            wire.send(request).socket.shutdownOutput();
            return wire.readToEnd();
        }
    }

    Wire send(String input) throws IOException {
        socket.getOutputStream().write(Bytes.of(input));
        return this;
    }

    String readThrough(String end) throws IOException {
        StringBuilder output = new StringBuilder();
        while (output.indexOf(end, output.length() - end.length()) < 0) {
            int next = socket.getInputStream().read();
            if (next < 0) {
                throw new EOFException("closed after: " + output);
            }
            output.append((char) next);
        }
        return output.toString();
    }

    String readToEnd() throws IOException {
        return Bytes.text(socket.getInputStream().readAllBytes());
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
