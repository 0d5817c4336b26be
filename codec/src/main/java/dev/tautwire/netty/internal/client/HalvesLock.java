package dev.tautwire.netty.internal.client;

import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Guards what an encoder and a decoder share if they run on different executors, and is otherwise no lock at all. It is
 * held for a few field accesses, and never across a call into the pipeline.
 */
final class HalvesLock {
    private static final Hold NOTHING = new Hold(null);

    private volatile Hold hold = NOTHING;

    /** Turns locking on, for good. */
    synchronized void engage() {
        if (!isEngaged()) {
            hold = new Hold(new ReentrantLock());
        }
    }

    boolean isEngaged() {
        return hold.lock != null;
    }

    Hold acquire() {
        Hold current = hold;
        if (current.lock != null) {
            current.lock.lock();
        }
        return current;
    }

    record Hold(@Nullable ReentrantLock lock) implements AutoCloseable {
        @Override
        public void close() {
            if (lock != null) {
                lock.unlock();
            }
        }
    }
}
