package dev.tautwire.handler.spi;

/** An extension, which has a rank among others of its kind. */
public interface Weighted {
    /** The heavier extension comes first, and wins where only one can serve. The default is 0. */
    default int weight() {
        return 0;
    }
}
