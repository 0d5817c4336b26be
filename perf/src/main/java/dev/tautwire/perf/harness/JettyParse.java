package dev.tautwire.perf.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tautwire.perf.workload.Message;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Consumer;
import org.eclipse.jetty.http.HttpException;
import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.http.HttpParser;
import org.eclipse.jetty.http.HttpVersion;

/** Jetty's parser, stopped at the end of the head. It keeps its field cache, as it would on a connection. */
final class JettyParse extends Operation {
    private final ByteBuffer[] heads;
    private final Listener listener;
    private final HttpParser parser;

    JettyParse(List<Message> messages, boolean responses, Consumer<Object> blackhole) {
        super(messages);
        heads = messages.stream()
                .map(message -> ByteBuffer.wrap(message.head().getBytes(ISO_8859_1)))
                .toArray(ByteBuffer[]::new);
        listener = new Listener(blackhole);
        parser = responses
                ? new HttpParser((HttpParser.ResponseHandler) listener)
                : new HttpParser((HttpParser.RequestHandler) listener);
    }

    @Override
    void run(int index) {
        parser.reset();
        parser.parseNext(heads[index].rewind());
    }

    @Override
    void runAndCheck(int index, Message message) {
        listener.fieldCount = 0;
        run(index);
        Checks.equal("head length", message.head().length(), heads[index].position());
        Checks.equal("field count", message.fields().size(), listener.fieldCount);
    }

    private static final class Listener implements HttpParser.RequestHandler, HttpParser.ResponseHandler {
        private final Consumer<Object> blackhole;
        private int fieldCount;

        Listener(Consumer<Object> blackhole) {
            this.blackhole = blackhole;
        }

        @Override
        public void startRequest(String method, String target, HttpVersion version) {
            blackhole.accept(target);
        }

        @Override
        public void startResponse(HttpVersion version, int status, String reason) {
            blackhole.accept(reason);
        }

        @Override
        public void parsedHeader(HttpField field) {
            fieldCount++;
            blackhole.accept(field);
        }

        @Override
        public boolean headerComplete() {
            return true;
        }

        @Override
        public boolean content(ByteBuffer content) {
            return true;
        }

        @Override
        public boolean contentComplete() {
            return true;
        }

        @Override
        public boolean messageComplete() {
            return true;
        }

        @Override
        public void earlyEOF() {
            throw new IllegalStateException("Jetty saw the input end early");
        }

        @Override
        public void badMessage(HttpException failure) {
            throw new IllegalStateException("Jetty refused the message: " + failure.getReason());
        }
    }
}
