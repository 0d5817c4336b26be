package dev.tautwire.scan;

import java.util.Optional;

/** Chooses the scanner for a long run. Initializing this class loads the Vector API, which is slow. */
final class FastestScanner {
    static final String VECTOR_MODULE = "jdk.incubator.vector";

    /** The vector scanner if the JVM has that module and can compile it well, else the word scanner. */
    static final Scanner INSTANCE = choose();

    private FastestScanner() {}

    private static Scanner choose() {
        Optional<Module> vectors = ModuleLayer.boot().findModule(VECTOR_MODULE);
        if (vectors.isEmpty() || !OptimisingCompiler.isOn()) {
            return WordScanner.INSTANCE;
        }
        // The descriptor does not require the module, since javac warns of every use of an incubating one.
        FastestScanner.class.getModule().addReads(vectors.get());
        try {
            // By name, since it is compiled apart. If a shrinker has dropped it, words will do.
            Scanner vector = Class.forName("dev.tautwire.scan.VectorScanner")
                    .asSubclass(Scanner.class)
                    .getDeclaredConstructor()
                    .newInstance();
            // An incubating API may change: link every call now, not on a request.
            byte[] probe = new byte[128];
            vector.findUnprintable(' ', probe, 0, probe.length);
            return vector;
        } catch (ReflectiveOperationException | LinkageError unusable) {
            return WordScanner.INSTANCE;
        }
    }
}
