package dev.tautwire.scan;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MutableCallSite;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Starts with the word scanner, and switches to the {@link FastestScanner} in a JVM that turns out to be busy. Vectors
 * save nanoseconds a line, but take a few hundred milliseconds to load and compile, and are far slower than words until
 * then. So that is done late, on a thread that ends with the switch. Scanners keep no state and give the same verdicts,
 * so the switch may come in the middle of a head.
 */
final class SwitchingScanner implements Scanner {
    /** About 100,000 requests from browsers. */
    static final int LINES_BEFORE_SWITCH = 1_500_000;

    private static final int WARM_UP_LINES = 200_000;

    private static final MethodHandle AT_START = MethodHandles.identity(Object.class);

    /**
     * Never called: only whether its target has changed matters. The JIT takes a target for a constant, and compiles
     * again when it changes. With a field instead, the test and the word scanner would stay in the parser's loop.
     */
    private static final MutableCallSite SWITCH = new MutableCallSite(AT_START);

    private final AtomicBoolean threadStarted = new AtomicBoolean();

    /** Shared without a lock: a lost update only delays the switch. */
    private int lines;

    private SwitchingScanner() {}

    /** Returns the interface, so that verifying the caller does not load this class. */
    static Scanner create() {
        return new SwitchingScanner();
    }

    static Scanner switchNow() {
        Scanner fastest = FastestScanner.INSTANCE;
        SWITCH.setTarget(MethodHandles.dropArguments(MethodHandles.zero(Object.class), 0, Object.class));
        return fastest;
    }

    static boolean hasSwitched() {
        return SWITCH.getTarget() != AT_START;
    }

    @Override
    public int findUnprintable(int lowest, byte[] bytes, int from, int to) {
        return (hasSwitched() ? FastestScanner.INSTANCE : countLine()).findUnprintable(lowest, bytes, from, to);
    }

    /** The name of the scanner that it switches to, which this loads. */
    @Override
    public String name() {
        return FastestScanner.INSTANCE.name();
    }

    private Scanner countLine() {
        if (++lines == LINES_BEFORE_SWITCH) {
            switchInBackground();
        }
        return WordScanner.INSTANCE;
    }

    private void switchInBackground() {
        if (threadStarted.getAndSet(true)) {
            return;
        }
        try {
            Thread thread = new Thread(null, SwitchingScanner::warmUpAndSwitch, "tautwire-vector-warm-up", 0, false);
            thread.setDaemon(true);
            thread.start();
        } catch (SecurityException | OutOfMemoryError noThread) {
            // The request that is being parsed must not fail for this. The word scanner stays.
        }
    }

    /** Has the JIT compile the scanner, on lines of many lengths, before an event loop calls it. */
    private static void warmUpAndSwitch() {
        byte[] text = new byte[128];
        int lineEnd = text.length / 2;
        Arrays.fill(text, 0, lineEnd, (byte) 'a');
        for (int line = 0; line < WARM_UP_LINES; line++) {
            FastestScanner.INSTANCE.findUnprintable(' ', text, line % lineEnd, text.length);
        }
        switchNow();
    }
}
