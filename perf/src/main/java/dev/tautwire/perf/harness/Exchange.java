package dev.tautwire.perf.harness;

import dev.tautwire.perf.workload.Message;
import io.netty.channel.ChannelHandler;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** A server codec followed by the {@link ExchangeHandler}, on one persistent connection. */
final class Exchange extends Operation {
    private final boolean readsAllFields;
    private final Tap tap;
    private final Rig rig;

    Exchange(List<Message> requests, ChannelHandler codec, boolean readsAllFields, Consumer<Object> blackhole) {
        super(requests);
        this.readsAllFields = readsAllFields;
        this.tap = new Tap(blackhole);
        this.rig = Rig.direct(codec, new ExchangeHandler(readsAllFields, tap));
    }

    @Override
    void run(int index) {
        rig.receive(reads(index));
    }

    @Override
    void runAndCheck(int index, Message request) {
        List<Object> read = new ArrayList<>();
        String output = rig.outputOf(() -> tap.watch(read::add, () -> run(index)));
        Checks.equal("values read", expectedValues(request), read);
        Checks.equal("response", ExchangeHandler.ENCODED_RESPONSE, output);
    }

    private List<Object> expectedValues(Message request) {
        List<Object> values =
                new ArrayList<>(List.of(request.target(), request.field("Host"), request.field("User-Agent"), true));
        if (readsAllFields) {
            request.fields().forEach(field -> values.addAll(List.of(field.getKey(), field.getValue())));
        }
        return values;
    }

    @Override
    public void close() {
        rig.close();
    }
}
