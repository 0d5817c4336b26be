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
     * Accepts or refuses a request to upgrade to this protocol. It runs on the event loop, and must decide before it
     * returns. If it does neither, the next upgrader is asked. If none answers, the request is served as HTTP/1.1.
     */
    void consider(UpgradeOffer offer);
}
