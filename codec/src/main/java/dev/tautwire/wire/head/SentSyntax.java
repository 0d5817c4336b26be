package dev.tautwire.wire.head;

import dev.tautwire.scan.Words;

/**
 * Decides whether text that breaks the grammar is sent all the same. In a head that is sent as written it is, unless it
 * could split the message. Valid text never gets here.
 */
final class SentSyntax {
    private final TextBuffer text;

    boolean asWritten;

    /** Whether this head has needed an excuse. */
    boolean excused;

    SentSyntax(TextBuffer text) {
        this.text = text;
    }

    /** A recipient may end a line at CR, LF or NUL. RFC 9110 section 5.5. */
    boolean excuses(int from, int to) {
        excused = true;
        return asWritten && lacks('\r', from, to) && lacks('\n', from, to) && lacks('\0', from, to);
    }

    /** For a method, target or version. */
    boolean excusesWord(int from, int to) {
        return from < to && excuses(from, to);
    }

    /** With a colon, a name would be read as another name and the start of its value. */
    boolean excusesName(int from, int to) {
        return excusesWord(from, to) && lacks(':', from, to);
    }

    private boolean lacks(char c, int from, int to) {
        return Words.indexOf(text.bytes, from, to, c) == to;
    }
}
