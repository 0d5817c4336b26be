package dev.tautwire.perf.socket;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tautwire.perf.harness.Checks;
import dev.tautwire.perf.harness.ServiceHandler;
import dev.tautwire.perf.socket.Setup.Application;
import dev.tautwire.perf.workload.Workload;
import io.netty.util.NetUtil;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;

/** One connection to a {@link ServiceServer}, on which every response is checked. */
final class CheckingClient implements AutoCloseable {
    private static final int READ_TIMEOUT_MILLIS = 10_000;
    private static final String SERVICE_BODY = new String(ServiceHandler.body(), ISO_8859_1);

    private final Application application;
    private final Socket socket;
    private final InputStream in;

    CheckingClient(int port, Application application) throws IOException {
        this.application = application;
        socket = new Socket(NetUtil.LOCALHOST4, port);
        socket.setSoTimeout(READ_TIMEOUT_MILLIS);
        in = new BufferedInputStream(socket.getInputStream());
    }

    /** Throws unless a batch of pipelined requests gets exactly the right responses. */
    void exchange(String request, int depth) throws IOException {
        socket.getOutputStream().write(request.repeat(depth).getBytes(ISO_8859_1));
        for (int count = 0; count < depth; count++) {
            if (application == Application.EVENTS) {
                String response = readThrough("\r\n0\r\n\r\n");
                Checks.equal(
                        "delivery of the events", true, Workload.EVENTS.body().isCarriedBy(response));
            } else {
                ServiceHandler.check(readThrough(SERVICE_BODY));
            }
        }
    }

    private String readThrough(String end) throws IOException {
        StringBuilder text = new StringBuilder();
        int last = end.charAt(end.length() - 1);
        while (true) {
            int next = in.read();
            if (next < 0) {
                throw new EOFException("the server closed after: " + text);
            }
            text.append((char) next);
            if (next == last && text.indexOf(end, text.length() - end.length()) >= 0) {
                return text.toString();
            }
        }
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
