package dev.tautwire.fuzz;

import dev.tautwire.wire.Role;

/** The request parser, against {@link HeadOracle}. */
public final class RequestFuzzer {
    private RequestFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) {
        accepts(data);
    }

    static boolean accepts(byte[] data) {
        return new HeadOracle(Role.CLIENT, data).check();
    }
}
