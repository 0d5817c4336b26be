package dev.tautwire.perf.harness;

import dev.tautwire.perf.workload.Message;
import java.util.List;

/** One unit of timed work, applied to each message of a workload in turn. */
abstract class Operation implements AutoCloseable {
    private final List<Message> messages;
    private final byte[][][] reads;
    private final int count;
    private int next;

    Operation(List<Message> messages) {
        this.messages = messages;
        this.reads = messages.stream().map(Message::reads).toArray(byte[][][]::new);
        this.count = messages.size();
    }

    /** The timed work. */
    abstract void run(int index);

    /** Calls {@link #run(int)}, and throws unless the outcome is the right one for the message. */
    abstract void runAndCheck(int index, Message message);

    /** A message as the transport delivers it. */
    final byte[][] reads(int index) {
        return reads[index];
    }

    final void runNext() {
        run(next);
        next = next + 1 == count ? 0 : next + 1;
    }

    final void checkAll() {
        for (int i = 0; i < count; i++) {
            runAndCheck(i, messages.get(i));
        }
    }

    @Override
    public void close() {}
}
