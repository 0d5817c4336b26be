package dev.tautwire.testing;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** Collects what is logged above DEBUG, from its creation until it is closed. {@link TestLog} does not print that. */
public final class Warnings extends Handler implements AutoCloseable {
    private final List<String> messages = new CopyOnWriteArrayList<>();

    public Warnings() {
        Logger.getLogger("").addHandler(this);
    }

    /** Each entry's message, followed by its exception. */
    public List<String> messages() {
        return messages;
    }

    @Override
    public void publish(LogRecord entry) {
        // A throttled log writes its count a minute later, in the middle of some other test.
        boolean lateCount = String.valueOf(entry.getMessage()).contains(" more like this one: ");
        if (entry.getLevel().intValue() >= Level.INFO.intValue() && !lateCount) {
            messages.add(entry.getMessage() + ": " + entry.getThrown());
        }
    }

    @Override
    public void flush() {}

    @Override
    public void close() {
        Logger.getLogger("").removeHandler(this);
    }
}
