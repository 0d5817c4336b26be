package dev.tautwire.perf;

/** How many iterations one process spends warming up JMH's own loop and measuring, and how long each is. */
record Pace(int warmUps, int iterations, int iterationMillis) {
    static final Pace QUICK = new Pace(10, 10, 40);
    static final Pace FULL = new Pace(15, 20, 40);
}
