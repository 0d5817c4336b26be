package dev.tautwire.perf.harness;

/** Stops a run whose contender did not do the work it is timed for. */
public final class Checks {
    private Checks() {}

    public static void equal(String what, Object expected, Object actual) {
        if (!expected.equals(actual)) {
            throw new IllegalStateException("wrong " + what + ": expected <" + expected + "> but got <" + actual + ">");
        }
    }
}
