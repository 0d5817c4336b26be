package dev.tautwire.perf.soak;

import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;

/** What the clients have seen. */
final class Tally {
    private static final int MAX_EXAMPLES = 10;

    final AtomicLong right = new AtomicLong();
    final AtomicLong aborts = new AtomicLong();
    final AtomicLong wrong = new AtomicLong();
    final Set<Departure> departures = ConcurrentHashMap.newKeySet();
    final Queue<String> examples = new ConcurrentLinkedQueue<>();

    void fail(String what) {
        if (wrong.incrementAndGet() <= MAX_EXAMPLES) {
            examples.add(what);
        }
    }
}
