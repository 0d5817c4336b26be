package dev.tautwire.scan;

/** Chooses the scanner once, so that the JIT sees a constant and inlines it. */
public final class Scanners {
    /** The vector scanner if the JVM has {@code jdk.incubator.vector}, else the word scanner. */
    public static final Scanner ACTIVE = choose();

    private Scanners() {}

    private static Scanner choose() {
        if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
            return WordScanner.INSTANCE;
        }
        try {
            Scanner vector = Class.forName("dev.tautwire.scan.VectorScanner")
                    .asSubclass(Scanner.class)
                    .getDeclaredConstructor()
                    .newInstance();
            // An incubating API may change: link every call now, not on the first request.
            byte[] probe = new byte[128];
            vector.skipFieldContent(probe, 0, probe.length);
            vector.skipTarget(probe, 0, probe.length);
            return vector;
        } catch (ReflectiveOperationException | LinkageError unusable) {
            return WordScanner.INSTANCE;
        }
    }
}
