package consumer;

import dev.tautwire.handler.ServerFeature;

/** A feature that only the service loader can find. */
public final class Discovered implements ServerFeature {
    static volatile boolean started;

    @Override
    public void start(Setup setup) {
        started = true;
    }
}
