package dev.tautwire.perf.soak;

import java.util.SplittableRandom;

/** Bodies that both ends can make from two numbers, so that one sent to the wrong place is noticed. */
final class Payload {
    private Payload() {}

    static byte[] of(long seed, int size) {
        byte[] bytes = new byte[size];
        new SplittableRandom(seed).nextBytes(bytes);
        return bytes;
    }
}
