package dev.tautwire.differential;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tautwire.traffic.Traffic;
import dev.tautwire.traffic.Transcript;
import dev.tautwire.wire.Role;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.eclipse.jetty.http.HttpException;
import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.http.HttpParser;

/** Runs traffic through Jetty's parser a byte at a time, and notes only the framing. */
final class JettyReader implements HttpParser.RequestHandler, HttpParser.ResponseHandler {
    static {
        // As in production: malformed input trips some of its assertions.
        JettyReader.class.getClassLoader().setPackageAssertionStatus("org.eclipse.jetty", false);
    }

    private final Transcript transcript = new Transcript();
    private final Deque<String> methods;
    private final HttpParser parser;

    private JettyReader(Traffic traffic) {
        boolean responses = traffic.sender() == Role.SERVER;
        methods = new ArrayDeque<>(responses ? traffic.methods() : List.of());
        parser = responses
                ? new HttpParser((HttpParser.ResponseHandler) this)
                : new HttpParser((HttpParser.RequestHandler) this);
    }

    static Transcript read(Traffic traffic) {
        JettyReader reader = new JettyReader(traffic);
        for (byte[] read : traffic.byteByByte()) {
            reader.transcript.received(1);
            reader.parse(ByteBuffer.wrap(read));
        }
        reader.parser.atEOF();
        reader.parse(ByteBuffer.allocate(0));
        return reader.transcript;
    }

    private void parse(ByteBuffer input) {
        while (transcript.fault().isEmpty() && parser.parseNext(input)) {
            parser.reset();
        }
    }

    @Override
    public void startRequest(String method, String target, org.eclipse.jetty.http.HttpVersion version) {}

    @Override
    public void startResponse(org.eclipse.jetty.http.HttpVersion version, int status, String reason) {
        parser.setHeadResponse(status >= 200 && "HEAD".equals(methods.poll()));
    }

    @Override
    public void parsedHeader(HttpField field) {}

    @Override
    public boolean headerComplete() {
        transcript.head("", List.of());
        return false;
    }

    @Override
    public boolean content(ByteBuffer content) {
        transcript.data(ISO_8859_1.decode(content).toString());
        return false;
    }

    @Override
    public boolean contentComplete() {
        return false;
    }

    @Override
    public boolean messageComplete() {
        transcript.end(List.of());
        return true;
    }

    @Override
    public void earlyEOF() {
        // Jetty reports a malformed body this way too.
        transcript.fault("early end", parser.isAtEOF());
    }

    @Override
    public void badMessage(HttpException failure) {
        transcript.fault(String.valueOf(failure.getReason()), false);
    }
}
