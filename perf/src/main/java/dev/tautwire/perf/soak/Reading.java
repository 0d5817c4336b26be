package dev.tautwire.perf.soak;

import java.util.Arrays;

/**
 * The state of the server.
 *
 * @param heap bytes in use after a full collection
 * @param direct bytes that Netty's allocator has taken from the system
 * @param sockets those that the kernel lists for the process, beyond what it had before the first connection
 * @param faults exceptions so far, other than those of I/O
 */
record Reading(long heap, long direct, long connections, long sockets, long faults) {
    static Reading decode(String line) {
        long[] values =
                Arrays.stream(line.split(" ")).mapToLong(Long::parseLong).toArray();
        return new Reading(values[0], values[1], values[2], values[3], values[4]);
    }

    String encode() {
        return heap + " " + direct + " " + connections + " " + sockets + " " + faults;
    }
}
