package dev.tautwire.scan;

/** Scans eight bytes at a time, on any JVM. */
final class WordScanner implements Scanner {
    static final WordScanner INSTANCE = new WordScanner();

    private static final int STEP = 2 * Long.BYTES;

    /** With a constant stride, the JIT prepares the loop for a long run, which costs more than a line takes to scan. */
    private final int step;

    private WordScanner() {
        step = STEP;
    }

    @Override
    public int findUnprintable(int lowest, byte[] bytes, int from, int to) {
        int lastStep = Math.min(to, bytes.length - STEP);
        int index = from;
        for (; index <= lastStep; index += step) {
            long first = Words.markUnprintable(Words.get(bytes, index), lowest);
            long second = Words.markUnprintable(Words.get(bytes, index + Long.BYTES), lowest);
            if ((first | second) != 0) {
                // Without a branch, since which word it is cannot be predicted.
                int inFirst = Words.firstMarked(first);
                return index + inFirst + (Words.firstMarked(second) & -(inFirst >>> 3));
            }
        }
        return findNearEnd(lowest, bytes, index, to);
    }

    private static int findNearEnd(int lowest, byte[] bytes, int from, int to) {
        int index = from;
        int run = Long.BYTES;
        while (index < to && run == Long.BYTES) {
            // The zeros above the last byte are marked, so the search ends at `to` at the latest.
            long word = Words.getFirst(bytes, index, Math.min(to - index, Long.BYTES));
            run = Words.firstMarked(Words.markUnprintable(word, lowest));
            index += run;
        }
        return index;
    }

    @Override
    public String name() {
        return "word";
    }
}
