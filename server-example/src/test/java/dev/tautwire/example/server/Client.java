package dev.tautwire.example.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One loopback connection. Unlike a real client it never retries, so no failure is hidden. */
final class Client implements AutoCloseable {
    /** A loopback address that is not the balancer's, where the system has more than one. */
    static final String ADDRESS = System.getProperty("os.name").equals("Linux") ? "127.0.0.2" : "127.0.0.1";

    private final Socket socket;
    private final InputStream in;

    Client(int port) throws IOException {
        socket = new Socket(InetAddress.getLoopbackAddress(), port, InetAddress.getByName(ADDRESS), 0);
        socket.setSoTimeout(20_000);
        in = new BufferedInputStream(socket.getInputStream());
    }

    /** One request on a connection of its own. */
    static Response once(int port, String methodAndTarget, String body, String... fields) throws IOException {
        try (Client client = new Client(port)) {
            return client.call(methodAndTarget, body, fields);
        }
    }

    Response call(String methodAndTarget, String body, String... fields) throws IOException {
        StringBuilder request = new StringBuilder(methodAndTarget + " HTTP/1.1\r\nHost: app.test\r\n");
        for (String field : fields) {
            request.append(field).append("\r\n");
        }
        send(request + (body.isEmpty() ? "" : "Content-Length: " + body.length() + "\r\n") + "\r\n" + body);
        return receive();
    }

    void send(String bytes) throws IOException {
        socket.getOutputStream().write(bytes.getBytes(ISO_8859_1));
    }

    /** Sends what may get any reaction, and waits briefly for one. */
    void provoke(String bytes) throws IOException {
        socket.setSoTimeout(100);
        try {
            send(bytes);
            var unused = in.read();
        } catch (SocketTimeoutException | SocketException silenceOrReset) {
            // Both are reactions too.
        }
    }

    /** Reads a response. A body without Content-Length is left unread. */
    Response receive() throws IOException {
        StringBuilder head = new StringBuilder();
        while (head.indexOf("\r\n\r\n", head.length() - 4) < 0) {
            head.append(read(1));
        }
        String length = new Response(head.toString(), "").field("Content-Length");
        return new Response(head.toString(), length == null ? "" : read(Integer.parseInt(length)));
    }

    String read(int count) throws IOException {
        byte[] bytes = in.readNBytes(count);
        if (bytes.length < count) {
            throw new EOFException();
        }
        return new String(bytes, ISO_8859_1);
    }

    /** Opens a WebSocket, sends a text frame, and returns the payload of the answer. */
    String echoOverWebSocket(String text) throws IOException {
        Response handshake = call(
                "GET /ws",
                "",
                "Connection: Upgrade",
                "Upgrade: websocket",
                "Sec-WebSocket-Version: 13",
                "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==");
        if (handshake.status() != 101) {
            throw new IOException(handshake.toString());
        }
        send("\u0081" + (char) (0x80 | text.length()) + "\0\0\0\0" + text);
        return read(read(2).charAt(1));
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }

    record Response(String head, String body) {
        int status() {
            return Integer.parseInt(head.split(" ", 3)[1]);
        }

        String field(String name) {
            Matcher line = Pattern.compile("(?im)^" + name + ": (.*)$").matcher(head);
            return line.find() ? line.group(1) : null;
        }

        JsonObject json() {
            return JsonParser.parseString(body).getAsJsonObject();
        }

        String json(String member) {
            return json().get(member).getAsString();
        }
    }
}
