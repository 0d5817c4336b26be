package hosts;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.DataInputStream;
import java.io.File;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** Makes clients of a server on the loopback interface. None of them uses Netty. */
record Peer(int port, boolean tls) {
    private static final String HOST = "127.0.0.1";
    private static final Pattern LENGTH = Pattern.compile("content-length: (\\d+)");

    URI uri(String scheme, String path) {
        return URI.create(scheme + (tls ? "s" : "") + "://" + HOST + ":" + port + path);
    }

    HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(uri("http", path));
    }

    HttpClient client(HttpClient.Version version) throws IOException, GeneralSecurityException {
        return HttpClient.newBuilder()
                .version(version)
                .proxy(HttpClient.Builder.NO_PROXY)
                .sslContext(trustingContext())
                .build();
    }

    Socket connect() throws IOException, GeneralSecurityException {
        Socket socket = tls ? trustingContext().getSocketFactory().createSocket(HOST, port) : new Socket(HOST, port);
        socket.setSoTimeout(30_000);
        return socket;
    }

    /** Sends a request, and returns the response's head in lower case, then as much body as the head announces. */
    static String exchange(Socket socket, String request) throws IOException {
        socket.getOutputStream().write(request.getBytes(ISO_8859_1));
        DataInputStream in = new DataInputStream(socket.getInputStream());
        StringBuilder received = new StringBuilder();
        while (received.indexOf("\r\n\r\n") < 0) {
            received.append((char) in.readUnsignedByte());
        }
        String head = received.toString().toLowerCase(Locale.ROOT);
        Matcher length = LENGTH.matcher(head);
        return head + new String(in.readNBytes(length.find() ? Integer.parseInt(length.group(1)) : 0), ISO_8859_1);
    }

    /** Asks for {@code /port} in HTTP/2 with prior knowledge, and returns the first DATA frame (RFC 9113, 3.3). */
    static String getWithPriorKnowledge(Socket socket) throws IOException {
        String settings = "\0\0\0\4\0\0\0\0\0";
        String headers = "\0\0\14\1\5\0\0\0\1" + "\202\206\4\5/port\1\1a";
        socket.getOutputStream().write(("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + settings + headers).getBytes(ISO_8859_1));
        DataInputStream in = new DataInputStream(socket.getInputStream());
        while (true) {
            int lengthAndType = in.readInt();
            in.skipNBytes(5);
            byte[] payload = in.readNBytes(lengthAndType >>> 8);
            if ((lengthAndType & 0xff) == 0) {
                return new String(payload, ISO_8859_1);
            }
        }
    }

    private static SSLContext trustingContext() throws IOException, GeneralSecurityException {
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(KeyStore.getInstance(new File(Protocols.KEY_STORE), Protocols.PASSWORD.toCharArray()));
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);
        return context;
    }
}
