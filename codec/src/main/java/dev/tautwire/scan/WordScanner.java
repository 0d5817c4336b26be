package dev.tautwire.scan;

/** Scans eight bytes at a time, on any JVM. */
final class WordScanner implements Scanner {
    static final WordScanner INSTANCE = new WordScanner();

    private WordScanner() {}

    @Override
    public int skipFieldContent(byte[] bytes, int from, int to) {
        int index = skipAtLeast(' ', bytes, from, to);
        // Tabs are legal but rare, so the word test leaves them to this loop.
        while (index < to && bytes[index] == '\t') {
            index = skipAtLeast(' ', bytes, index + 1, to);
        }
        return index;
    }

    @Override
    public int skipTarget(byte[] bytes, int from, int to) {
        return skipAtLeast('!', bytes, from, to);
    }

    /** Skips bytes of {@code lowest} and above, other than DEL. */
    private static int skipAtLeast(int lowest, byte[] bytes, int from, int to) {
        int index = from;
        int wordsEnd = Math.min(to, bytes.length - (Long.BYTES - 1));
        for (; index < wordsEnd; index += Long.BYTES) {
            long marks = Words.markDelOrBelow(Words.get(bytes, index), lowest);
            if (marks != 0) {
                return Math.min(index + Words.firstMarked(marks), to);
            }
        }
        if (index >= to) {
            return to;
        }
        // The zeros above the last byte are marked, so the search ends at `to` at the latest.
        return index + Words.firstMarked(Words.markDelOrBelow(Words.getFirst(bytes, index, to - index), lowest));
    }

    @Override
    public String name() {
        return "word";
    }
}
