package dev.tautwire.handler;

import dev.tautwire.testing.Bytes;
import java.io.EOFException;
import java.io.IOException;
import java.net.Socket;

/** A blocking client that speaks in bytes. */
record Wire(Socket socket) implements AutoCloseable {
    private static final int PATIENCE_MILLIS = 20_000;
    private static final int RECEIVE_BUFFER_SIZE = 16 * 1024;

    static Wire to(Http1Server server) throws IOException {
        Socket socket = new Socket();
        socket.setSoTimeout(PATIENCE_MILLIS);
        socket.setReceiveBufferSize(RECEIVE_BUFFER_SIZE);
        socket.connect(server.localAddress());
        return new Wire(socket);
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
