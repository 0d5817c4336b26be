package dev.tautwire.perf.harness;

import dev.tautwire.handler.Http1Server;
import dev.tautwire.handler.Http1ServerBuilder;
import dev.tautwire.handler.observe.AccessLog;
import dev.tautwire.perf.workload.Message;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Consumer;

/** An exchange through the pipeline that {@link Http1Server} assembles, with or without its access log. */
final class FullServer extends Operation {
    private static final String ADDED_FIELDS = "(x-request-id|date|vary): [^\r]+\r\n";

    private final Http1Server server;
    private final Rig rig;

    FullServer(List<Message> requests, boolean logged, Consumer<Object> blackhole) {
        super(requests);
        Http1ServerBuilder builder = Http1Server.builder()
                .port(0)
                .workers(1)
                .application(pipeline -> pipeline.addLast(new ExchangeHandler(false, blackhole)));
        if (logged) {
            builder.accessLog(AccessLog.Format.TEXT, OutputStream.nullOutputStream());
        }
        try {
            server = builder.start();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        rig = Rig.direct(server.initializer());
    }

    @Override
    void run(int index) {
        rig.receive(reads(index));
    }

    @Override
    void runAndCheck(int index, Message request) {
        String output = rig.outputOf(() -> run(index));
        Checks.equal("presence of a request id", true, output.contains("x-request-id: "));
        Checks.equal("response", ExchangeHandler.ENCODED_RESPONSE, output.replaceAll(ADDED_FIELDS, ""));
    }

    @Override
    public void close() {
        rig.close();
        server.close();
    }
}
