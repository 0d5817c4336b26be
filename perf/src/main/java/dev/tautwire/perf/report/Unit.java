package dev.tautwire.perf.report;

/** What a score counts. */
public enum Unit {
    NANOSECONDS("ns"),
    MICROSECONDS("us"),
    REQUESTS_A_SECOND("req/s");

    final String symbol;

    Unit(String symbol) {
        this.symbol = symbol;
    }
}
