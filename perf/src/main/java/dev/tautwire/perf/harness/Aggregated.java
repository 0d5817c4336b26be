package dev.tautwire.perf.harness;

import dev.tautwire.perf.workload.Message;
import io.netty.channel.ChannelHandler;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpObjectAggregator;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The service as most applications have it: behind Netty's aggregator, with Netty's headers, flushing each response. */
final class Aggregated extends Operation {
    private static final int MAX_CONTENT_BYTES = 1 << 20;

    /** What the application does with the request's fields, beyond looking up a few. */
    enum Fields {
        LEAVE,
        ITERATE,
        COPY
    }

    private final Fields use;
    private final Tap tap;
    private final Rig rig;

    Aggregated(List<Message> requests, ChannelHandler codec, Fields use, Consumer<Object> blackhole) {
        super(requests);
        this.use = use;
        tap = new Tap(blackhole);
        ServiceHandler service = new ServiceHandler(false, tap);
        Receiver receiver = new Receiver(
                request -> {
                    service.read(request);
                    use(request.headers());
                },
                service::respond);
        rig = Rig.buffered(codec, new HttpObjectAggregator(MAX_CONTENT_BYTES), receiver);
    }

    private void use(HttpHeaders headers) {
        if (use == Fields.ITERATE) {
            for (Map.Entry<String, String> field : headers) {
                tap.accept(field.getKey());
                tap.accept(field.getValue());
            }
        } else if (use == Fields.COPY) {
            tap.accept(new DefaultHttpHeaders().set(headers));
        }
    }

    @Override
    void run(int index) {
        rig.receive(reads(index));
    }

    @Override
    void runAndCheck(int index, Message request) {
        List<Object> read = new ArrayList<>();
        ServiceHandler.check(rig.outputOf(() -> tap.watch(value -> note(value, read), () -> run(index))));
        List<Object> expected = new ArrayList<>(ServiceHandler.valuesReadOf(request));
        if (use != Fields.LEAVE) {
            request.fields().forEach(field -> expected.addAll(List.of(field.getKey(), field.getValue())));
            // The aggregator adds this field.
            expected.addAll(List.of("content-length", "0"));
        }
        Checks.equal("values read", expected, read);
    }

    private static void note(Object value, List<Object> read) {
        if (value instanceof HttpHeaders copy) {
            copy.forEach(field -> read.addAll(List.of(field.getKey(), field.getValue())));
        } else {
            read.add(value);
        }
    }

    @Override
    public void close() {
        rig.close();
    }
}
