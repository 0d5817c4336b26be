package dev.tautwire.perf;

import java.io.IOException;

/** One contender's process in a heat. It works only during its turns, so that no two are timed at once. */
interface Entrant extends AutoCloseable {
    /** Returns once it is warm, and idle. */
    void awaitReady() throws IOException;

    /** Times one iteration. */
    void takeTurn() throws IOException;

    /** The figures of all turns. */
    Samples finish() throws IOException;

    @Override
    default void close() throws IOException {}
}
