package dev.tautwire.scan;

/** The scanners in use. They are constants, so that the JIT inlines them. */
public final class Scanners {
    /**
     * For everything but the field lines of a parser. Other runs are short, and their callers are inlined so deep in a
     * pipeline that the JIT would give up on vectors there, and box them.
     */
    public static final Scanner WORD = WordScanner.INSTANCE;

    /** For field lines. If the JVM has {@code jdk.incubator.vector}, it changes to vectors once it has been used enough. */
    public static final Scanner ACTIVE =
            ModuleLayer.boot().findModule(FastestScanner.VECTOR_MODULE).isPresent() ? SwitchingScanner.create() : WORD;

    private Scanners() {}

    /** For benchmarks and tests: makes that change now, and returns the scanner that does the work from here on. */
    public static Scanner settle() {
        return ACTIVE == WORD ? WORD : SwitchingScanner.switchNow();
    }
}
