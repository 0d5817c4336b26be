package dev.tautwire.perf.socket;

import dev.tautwire.perf.harness.Contender;

/** One server that is measured. */
record Setup(Contender contender, Application application) {
    enum Application {
        /** The service, on the contender alone. */
        SERVICE,
        /** The same with Netty's headers, as just after a swap of the codec. */
        STOCK_HEADERS,
        /** The service on Tautwire as its builder assembles it, with router and JSON log. */
        BUILT,
        /** A stream of events, in bursts. */
        EVENTS
    }
}
