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

    VectorScanner() {
        if (ByteVector.SPECIES_PREFERRED.length() < LANES) {
            throw new UnsupportedOperationException("this processor would emulate the vectors");
        }
    }

    @Override
    public int skipFieldContent(byte[] bytes, int from, int to) {
        int index = from;
        int vectorsEnd = Math.min(to, bytes.length - (LANES - 1));
        for (; index < vectorsEnd; index += LANES) {
            int lane = firstControl(bytes, index);
            if (lane < LANES) {
                index += lane;
                if (bytes[index] != '\t') {
                    return Math.min(index, to);
                }
                break;
            }
        }
        return WordScanner.INSTANCE.skipFieldContent(bytes, Math.min(index, to), to);
    }

    @Override
    public int skipTarget(byte[] bytes, int from, int to) {
        int index = from;
        int vectorsEnd = Math.min(to, bytes.length - (LANES - 1));
        for (; index < vectorsEnd; index += LANES) {
            int lane = firstControlOrSpace(bytes, index);
            if (lane < LANES) {
                return Math.min(index + lane, to);
            }
        }
        return WordScanner.INSTANCE.skipTarget(bytes, Math.min(index, to), to);
    }

    // No vector crosses a method boundary of ours: one that is not inlined would be boxed.
    private static int firstControl(byte[] bytes, int index) {
        ByteVector vector = ByteVector.fromArray(SPECIES, bytes, index);
        VectorMask<Byte> control = vector.and((byte) 0xE0).compare(VectorOperators.EQ, (byte) 0);
        return control.or(vector.compare(VectorOperators.EQ, (byte) 0x7F)).firstTrue();
    }

    private static int firstControlOrSpace(byte[] bytes, int index) {
        ByteVector vector = ByteVector.fromArray(SPECIES, bytes, index);
        // Flipping the sign bit makes the signed comparison an unsigned one.
        VectorMask<Byte> low =
                vector.lanewise(VectorOperators.XOR, (byte) 0x80).compare(VectorOperators.LT, (byte) ('!' ^ 0x80));
        return low.or(vector.compare(VectorOperators.EQ, (byte) 0x7F)).firstTrue();
    }

    @Override
    public String name() {
        return "vector";
    }
}
