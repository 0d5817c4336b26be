package dev.tautwire.perf.harness;

import dev.tautwire.perf.workload.Message;
import io.netty.channel.ChannelHandler;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** A server codec followed by the {@link ServiceHandler}, on one persistent connection. */
final class Service extends Operation {
    private final Tap tap;
    private final Rig rig;

    Service(List<Message> requests, ChannelHandler codec, boolean ownHeaders, Consumer<Object> blackhole) {
        super(requests);
        tap = new Tap(blackhole);
        rig = Rig.direct(codec, new ServiceHandler(ownHeaders, tap));
    }

    @Override
    void run(int index) {
        rig.receive(reads(index));
    }

    @Override
    void runAndCheck(int index, Message request) {
        List<Object> read = new ArrayList<>();
        ServiceHandler.check(rig.outputOf(() -> tap.watch(read::add, () -> run(index))));
        Checks.equal("values read", ServiceHandler.valuesReadOf(request), read);
    }

    @Override
    public void close() {
        rig.close();
    }
}
