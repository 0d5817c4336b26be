package dev.tautwire.fuzz;

import dev.tautwire.wire.Role;

/** The response parser, against {@link HeadOracle}. */
public final class ResponseFuzzer {
    private ResponseFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) {
        accepts(data);
    }

    static boolean accepts(byte[] data) {
        return new HeadOracle(Role.SERVER, data).check();
    }
}
