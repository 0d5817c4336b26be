package dev.tautwire.handler.spi;

/** An extension with a priority among others of its kind. */
public interface Weighted {
    /** The priority. A higher weight comes first, and wins where only one can be used. The default is 0. */
    default int weight() {
        return 0;
    }
}
