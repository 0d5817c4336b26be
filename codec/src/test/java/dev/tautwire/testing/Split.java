package dev.tautwire.testing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** One way in which reads can deliver a byte stream. */
public record Split(String description, List<byte[]> reads) {
    private static final int LONGEST_UNSAMPLED = 400;
    private static final int EVEN_SAMPLES = 24;
    private static final int SAMPLED_LINE_ENDS = 12;
    private static final int NEAR = 3;

    /**
     * The input whole, byte by byte, and cut in two at every offset. A long input is cut only at samples: evenly
     * spaced, and around its first and last line ends, where limits are decided.
     */
    public static List<Split> of(byte[] input) {
        List<Split> splits = new ArrayList<>();
        splits.add(new Split("whole", List.of(input)));
        splits.add(inReadsOf(1, input));
        cuts(input).forEach(offset -> splits.add(at(offset, input)));
        return splits;
    }

    public static Split inReadsOf(int size, byte[] input) {
        List<byte[]> reads = new ArrayList<>();
        for (int from = 0; from < input.length; from += size) {
            reads.add(Arrays.copyOfRange(input, from, Math.min(from + size, input.length)));
        }
        return new Split("in reads of " + size, reads);
    }

    @Override
    public String toString() {
        return description;
    }

    private static Split at(int offset, byte[] input) {
        return new Split(
                "cut at " + offset,
                List.of(Arrays.copyOf(input, offset), Arrays.copyOfRange(input, offset, input.length)));
    }

    private static IntStream cuts(byte[] input) {
        if (input.length <= LONGEST_UNSAMPLED) {
            return IntStream.range(1, input.length);
        }
        IntStream even = IntStream.range(1, EVEN_SAMPLES).map(i -> (int) ((long) i * input.length / EVEN_SAMPLES));
        IntStream nearLineEnds = outerLineEnds(input).flatMap(end -> IntStream.rangeClosed(end - NEAR, end + NEAR));
        return IntStream.concat(even, nearLineEnds)
                .filter(offset -> offset > 0 && offset < input.length)
                .distinct()
                .sorted();
    }

    private static IntStream outerLineEnds(byte[] input) {
        int[] ends =
                IntStream.range(0, input.length).filter(i -> input[i] == '\n').toArray();
        return IntStream.range(0, ends.length)
                .filter(i -> i < SAMPLED_LINE_ENDS / 2 || i >= ends.length - SAMPLED_LINE_ENDS / 2)
                .map(i -> ends[i]);
    }
}
