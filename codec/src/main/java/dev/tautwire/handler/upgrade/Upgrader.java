package dev.tautwire.handler.upgrade;

import dev.tautwire.handler.spi.Weighted;

/**
 * Switches connections to one protocol. An upgrader is shared by all connections. Give it to an {@link UpgradeHandler},
 * or list it for {@link java.util.ServiceLoader}.
 */
public interface Upgrader extends Weighted {
    /** The protocol's name in the Upgrade field, such as {@code websocket}. Case does not matter. */
    String protocol();

    /**
     * Decides on an offer of this protocol, on the event loop and before returning. If the offer is neither accepted
     * nor refused, it goes to the next upgrader, and in the end the request is served as HTTP/1.1.
     */
    void consider(UpgradeOffer offer);
}
