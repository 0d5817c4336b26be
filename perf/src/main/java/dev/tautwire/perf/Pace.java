package dev.tautwire.perf;

/** How many iterations one process spends warming up and measuring, and how long each is. */
record Pace(int warmUps, int iterations, int iterationMillis) {
    static final Pace QUICK = new Pace(20, 10, 40);
    static final Pace FULL = new Pace(60, 20, 40);
}
