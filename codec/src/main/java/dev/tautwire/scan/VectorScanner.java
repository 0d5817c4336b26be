package dev.tautwire.scan;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * Scans with the Vector API. Only operators that have the same name from JDK 17 to 25 are used, which rules out the
 * unsigned comparisons.
 */
final class VectorScanner implements Scanner {
    // Most lines are short, so 512-bit vectors would mostly load bytes of the next line.
    private static final VectorSpecies<Byte> SPECIES =
            ByteVector.SPECIES_PREFERRED.length() >= 32 ? ByteVector.SPECIES_256 : ByteVector.SPECIES_128;
    private static final int LANES = SPECIES.length();

    /** Not a constant, since {@link WordScanner} explains that a constant stride is slower. */
    private final int step;

    VectorScanner() {
        step = LANES;
        if (ByteVector.SPECIES_PREFERRED.length() < LANES) {
            throw new UnsupportedOperationException("this processor would emulate the vectors");
        }
    }

    // No vector crosses a method boundary of ours: one that is not inlined would be boxed.
    @Override
    public int findUnprintable(int lowest, byte[] bytes, int from, int to) {
        int lastStep = Math.min(to, bytes.length - LANES);
        int index = from;
        for (; index <= lastStep; index += step) {
            // Adding one leaves DEL and all above it at zero or below, so one signed comparison finds them too.
            VectorMask<Byte> unprintable = ByteVector.fromArray(SPECIES, bytes, index)
                    .add((byte) 1)
                    .compare(VectorOperators.LT, (byte) (lowest + 1));
            if (unprintable.anyTrue()) {
                return index + unprintable.firstTrue();
            }
        }
        return WordScanner.INSTANCE.findUnprintable(lowest, bytes, index, to);
    }

    @Override
    public String name() {
        return "vector";
    }
}
