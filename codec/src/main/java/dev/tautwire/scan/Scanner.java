package dev.tautwire.scan;

/**
 * Finds the end of a run of bytes. Each search returns an index in {@code [from, to]}, where {@code to} means that
 * the run did not end. A scanner may load bytes of the array past {@code to}; they never affect the result.
 */
public interface Scanner {
    /** The index of the first byte that is not {@linkplain ByteClass#isFieldContent field content}. */
    int skipFieldContent(byte[] bytes, int from, int to);

    /** The index of the first byte that cannot be part of a {@linkplain ByteClass#isTarget target}. */
    int skipTarget(byte[] bytes, int from, int to);

    /** A name to show to people. */
    String name();
}
