package dev.tautwire.wire.internal;

import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.Role;
import java.util.Set;

/** What a message that is sent may make use of. */
public final class OutgoingLeniencies {
    /** Enough for any target or trailer that cannot split a message. */
    public static final Set<Leniency> AS_WRITTEN = Set.of(Leniency.values());

    private OutgoingLeniencies() {}

    /** What would be accepted from the sender, so that a proxy can forward what it has accepted. */
    public static Set<Leniency> of(Role sender, Http1Config config) {
        return sender == Role.CLIENT ? config.requestLeniencies() : config.responseLeniencies();
    }
}
