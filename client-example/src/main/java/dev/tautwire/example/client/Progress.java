package dev.tautwire.example.client;

import java.io.PrintStream;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One line on a terminal, redrawn as a download grows. */
final class Progress {
    private static final long REDRAW_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private final PrintStream terminal;
    private final boolean wanted;
    private boolean showing;
    private long total;
    private long received;
    private long drawnAt;

    Progress(PrintStream terminal, boolean wanted) {
        this.terminal = terminal;
        this.wanted = wanted;
    }

    void start(@Nullable String contentLength) {
        // A response that has no body may say anything here.
        total = contentLength != null && contentLength.matches("\\d{1,18}") ? Long.parseLong(contentLength) : 0;
        showing = wanted;
        draw();
    }

    void advance(int bytes) {
        received += bytes;
        if (System.nanoTime() - drawnAt >= REDRAW_NANOS) {
            draw();
        }
    }

    void finish() {
        if (showing) {
            draw();
            terminal.println();
            showing = false;
        }
    }

    private void draw() {
        drawnAt = System.nanoTime();
        if (showing && total > 0) {
            terminal.printf(
                    Locale.ROOT, "\r%,d of %,d bytes (%d%%)", received, total, (int) (100.0 * received / total));
        } else if (showing) {
            terminal.printf(Locale.ROOT, "\r%,d bytes", received);
        }
    }
}
