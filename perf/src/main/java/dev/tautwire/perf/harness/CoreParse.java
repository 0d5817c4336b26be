package dev.tautwire.perf.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tautwire.perf.workload.Message;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.head.RequestParser;
import dev.tautwire.wire.head.ResponseParser;
import dev.tautwire.wire.head.StartLineParser;
import java.util.List;
import java.util.function.Consumer;

/** Tautwire's head parser with every check on, Host validation and framing included. */
final class CoreParse extends Operation {
    private final byte[][] heads;
    private final StartLineParser parser;
    private final Consumer<Object> blackhole;
    private int headLength;

    CoreParse(List<Message> messages, boolean responses, Consumer<Object> blackhole) {
        super(messages);
        Http1Config config = Http1Config.defaults();
        this.heads = messages.stream()
                .map(message -> message.head().getBytes(ISO_8859_1))
                .toArray(byte[][]::new);
        this.parser = responses ? new ResponseParser(config) : new RequestParser(config);
        this.blackhole = blackhole;
    }

    @Override
    void run(int index) {
        byte[] head = heads[index];
        parser.reset();
        headLength = parser.parse(head, 0, head.length);
        blackhole.accept(parser.head());
    }

    @Override
    void runAndCheck(int index, Message message) {
        run(index);
        Checks.equal("head length", message.head().length(), headLength);
        Checks.equal(
                "field count", message.fields().size(), parser.head().fields().size());
    }
}
