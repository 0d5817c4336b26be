package dev.tautwire.scan;

import java.util.Optional;

/** Chooses the scanner once, so that the JIT sees a constant and inlines it. */
public final class Scanners {
    /** The vector scanner if the JVM has {@code jdk.incubator.vector} and can compile it well, else the word scanner. */
    public static final Scanner ACTIVE = choose();

    /**
     * For everything but the field lines of a parser. Other runs are short, and their callers are inlined so deep in a
     * pipeline that the JIT would give up on vectors there, and box them.
     */
    public static final Scanner WORD = WordScanner.INSTANCE;

    private Scanners() {}

    private static Scanner choose() {
        Optional<Module> vectors = ModuleLayer.boot().findModule("jdk.incubator.vector");
        if (vectors.isEmpty() || !OptimisingCompiler.isOn()) {
            return WordScanner.INSTANCE;
        }
        // The descriptor does not require the module, since javac warns of every use of an incubating one.
        Scanners.class.getModule().addReads(vectors.get());
        try {
            Scanner vector = Class.forName("dev.tautwire.scan.VectorScanner")
                    .asSubclass(Scanner.class)
                    .getDeclaredConstructor()
                    .newInstance();
            // An incubating API may change: link every call now, not on the first request.
            byte[] probe = new byte[128];
            vector.findUnprintable(' ', probe, 0, probe.length);
            return vector;
        } catch (ReflectiveOperationException | LinkageError unusable) {
            return WordScanner.INSTANCE;
        }
    }
}
