package dev.tautwire.wire.internal;

import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import java.util.Collections;
import java.util.EnumSet;
import java.util.Set;

/** Judges the irregularities of one message: records those that are allowed, and makes the error for the rest. */
public final class Tolerance {
    private final Role sender;
    private Set<Leniency> allowed = Set.of();

    /** A bit for each leniency, so that a tolerated message allocates nothing either. */
    private int used;

    /** For messages that {@code sender} sends. */
    public Tolerance(Role sender) {
        this.sender = sender;
    }

    /** Starts a message. */
    public void reset(Http1Config config) {
        configure(config);
        reset();
    }

    /** Takes what is allowed from a configuration. */
    public void configure(Http1Config config) {
        allowed = sender == Role.CLIENT ? config.requestLeniencies() : config.responseLeniencies();
    }

    /** Starts a message that may use what the last one could. */
    public void reset() {
        used = 0;
    }

    /** Starts a message that may use these. */
    public void reset(Set<Leniency> leniencies) {
        // Storing a reference in a long-lived object costs a collector barrier, even if it is the same.
        if (allowed != leniencies) {
            allowed = leniencies;
        }
        used = 0;
    }

    /** Whether the messages are responses. */
    public boolean judgesResponses() {
        return sender == Role.SERVER;
    }

    /** Whether the leniency is switched on. */
    public boolean allows(Leniency leniency) {
        return allowed.contains(leniency);
    }

    /**
     * Records that the message needs a leniency.
     *
     * @throws RemoteProtocolException of the given kind, if the leniency is off
     */
    public void require(Leniency leniency, Violation otherwise, long offset) {
        if (!allows(leniency)) {
            throw fault(otherwise, offset);
        }
        used |= bit(leniency);
    }

    /** Records that the message makes use of a leniency if that is on, and returns whether it is. */
    public boolean tryUse(Leniency leniency) {
        boolean on = allows(leniency);
        if (on) {
            used |= bit(leniency);
        }
        return on;
    }

    /** The leniencies that the message has needed so far. */
    public Set<Leniency> used() {
        if (used == 0) {
            return Collections.emptySet();
        }
        Set<Leniency> leniencies = EnumSet.noneOf(Leniency.class);
        for (Leniency leniency : Leniency.values()) {
            if ((used & bit(leniency)) != 0) {
                leniencies.add(leniency);
            }
        }
        return Collections.unmodifiableSet(leniencies);
    }

    @SuppressWarnings("EnumOrdinal") // The bits never leave this class.
    private static int bit(Leniency leniency) {
        return 1 << leniency.ordinal();
    }

    /** The error for a fault at this offset of the message. */
    public RemoteProtocolException fault(Violation kind, long offset) {
        return sender == Role.CLIENT
                ? RemoteProtocolException.inRequest(kind, offset)
                : RemoteProtocolException.inResponse(kind, offset);
    }
}
