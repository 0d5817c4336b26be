package dev.tautwire.scan;

/**
 * Finds the end of a run of bytes. A skip returns an index in {@code [from, to]}, where {@code to} means that
 * the run did not end. A scanner may load bytes of the array past {@code to}; they never affect the result.
 */
public interface Scanner {
    /** The index of the first byte below {@code lowest} or above {@code ~}; without one, {@code to} or more. */
    int findUnprintable(int lowest, byte[] bytes, int from, int to);

    /** A name to show to people. */
    String name();

    /** The index of the first byte that is not {@linkplain ByteClass#isFieldContent field content}. */
    default int skipFieldContent(byte[] bytes, int from, int to) {
        int index = from;
        do {
            index = Math.min(findUnprintable(' ', bytes, index, to), to);
            // Tabs and bytes above 0x7F are legal but rare, so the wide search leaves them to this loop.
            while (index < to && (bytes[index] < 0 || bytes[index] == '\t')) {
                index++;
            }
        } while (index < to && ByteClass.isFieldContent(bytes[index]));
        return index;
    }

    /** The index of the first byte that cannot be part of a {@linkplain ByteClass#isTarget target}. */
    default int skipTarget(byte[] bytes, int from, int to) {
        int index = from;
        do {
            index = Math.min(findUnprintable('!', bytes, index, to), to);
            while (index < to && bytes[index] < 0) {
                index++;
            }
        } while (index < to && ByteClass.isTarget(bytes[index]));
        return index;
    }
}
