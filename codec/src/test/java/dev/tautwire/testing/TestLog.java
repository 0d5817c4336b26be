package dev.tautwire.testing;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.logging.ConsoleHandler;
import java.util.logging.Formatter;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.TestWatcher;

/**
 * Keeps stack traces for the tests that fail, which print their whole log. Otherwise an entry takes one line, or none
 * if the test collects it with {@link Warnings}. It registers itself wherever it is on the class path.
 */
public final class TestLog implements BeforeEachCallback, TestWatcher {
    private static final Logger ROOT = Logger.getLogger("");
    private static final Queue<LogRecord> ENTRIES = new ConcurrentLinkedQueue<>();

    static {
        for (Handler handler : ROOT.getHandlers()) {
            if (handler instanceof ConsoleHandler) {
                handler.setFormatter(new OneLine());
                handler.setFilter(entry -> {
                    ENTRIES.add(entry);
                    return Stream.of(ROOT.getHandlers()).noneMatch(Warnings.class::isInstance);
                });
            }
        }
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        ENTRIES.clear();
    }

    @Override
    public void testFailed(ExtensionContext context, Throwable cause) {
        printWhole();
    }

    /** Prints what has been logged since the last test began. */
    static void printWhole() {
        Formatter whole = new SimpleFormatter();
        ENTRIES.forEach(entry -> System.err.print(whole.format(entry)));
    }

    private static final class OneLine extends Formatter {
        @Override
        public String format(LogRecord entry) {
            String message = formatMessage(entry) + (entry.getThrown() == null ? "" : " (" + entry.getThrown() + ")");
            return "%s: %s%n"
                    .formatted(entry.getLevel(), message.lines().findFirst().orElse(""));
        }
    }
}
