package dev.tautwire.scan;

/** Scans eight bytes at a time, on any JVM. */
final class WordScanner implements Scanner {
    static final WordScanner INSTANCE = new WordScanner();

    private static final int STEP = 2 * Long.BYTES;

    // Not constants: the JIT would spend an instruction on loading each for every word.
    private final long ones;
    private final long highBits;

    private WordScanner() {
        ones = Words.ONES;
        highBits = Words.HIGH_BITS;
    }

    @Override
    public int findUnprintable(int lowest, byte[] bytes, int from, int to) {
        int lastStep = Math.min(to, bytes.length - STEP);
        if (from > lastStep) {
            return findNearEnd(lowest, bytes, from, to);
        }
        long each = ones;
        long high = highBits;
        long floor = each * -lowest;
        // With a constant stride, the JIT prepares the loop for a long run, which costs more than a line takes to scan.
        for (int index = from; ; index = Math.min(index + STEP, lastStep)) {
            long first = Words.markUnprintable(Words.get(bytes, index), floor, each);
            long second = Words.markUnprintable(Words.get(bytes, index + Long.BYTES), floor, each);
            if (((first | second) & high) != 0) {
                return index + firstMarked(first & high, second & high);
            }
            if (index == lastStep) {
                return to;
            }
        }
    }

    /** Without a branch, since which word it is cannot be predicted. */
    private static int firstMarked(long first, long second) {
        int inFirst = Long.numberOfTrailingZeros(first);
        return (inFirst + (Long.numberOfTrailingZeros(second) & -(inFirst >>> 6))) >>> 3;
    }

    private static int findNearEnd(int lowest, byte[] bytes, int from, int to) {
        int index = from;
        int run = Long.BYTES;
        while (index < to && run == Long.BYTES) {
            // The zeros above the last byte are marked, so the search ends at `to` at the latest.
            long word = Words.getFirst(bytes, index, Math.min(to - index, Long.BYTES));
            run = Words.firstMarked(Words.markUnprintable(word, Words.ONES * -lowest, Words.ONES) & Words.HIGH_BITS);
            index += run;
        }
        return index;
    }

    @Override
    public String name() {
        return "word";
    }
}
