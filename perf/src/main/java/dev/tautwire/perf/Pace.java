package dev.tautwire.perf;

/** How long one process warms up and measures. */
record Pace(int warmUps, int iterations, int iterationMillis) {
    static final Pace QUICK = new Pace(10, 5, 200);
    static final Pace FULL = new Pace(10, 6, 250);
}
