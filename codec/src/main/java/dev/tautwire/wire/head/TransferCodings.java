package dev.tautwire.wire.head;

import dev.tautwire.scan.ByteClass;

/**
 * A reusable cursor over Transfer-Encoding, from the last coding to the first: the order in which a recipient undoes
 * them. It allocates nothing, and skips empty list elements as RFC 9110 section 5.6.1.2 asks.
 *
 * <pre>{@code
 * for (codings.reset(head.fields()); codings.previous(); ) {
 *     if (codings.coding() == Coding.GZIP) { ... }
 * }
 * }</pre>
 */
public final class TransferCodings {
    /** The registered codings, RFC 9112 section 7. */
    public enum Coding {
        CHUNKED,
        COMPRESS,
        DEFLATE,
        GZIP,
        /** Any other, or one with parameters; its bytes are from {@link #start()} to {@link #end()}. */
        OTHER,
        /** A list element that is not a coding at all. */
        MALFORMED
    }

    private static final Fields NONE = new Fields();

    private Fields fields = NONE;
    private int line;
    private int lineStart;
    private int unread;
    private int start;
    private int end;

    /** A cursor with nothing to walk. */
    public TransferCodings() {}

    /** Places the cursor after the last coding of these fields. */
    public void reset(Fields newFields) {
        fields = newFields;
        line = newFields.contains(KnownField.TRANSFER_ENCODING) ? newFields.size : 0;
        lineStart = 0;
        unread = 0;
        start = 0;
        end = 0;
    }

    /** Moves to the coding before the current one; false if there is none. */
    public boolean previous() {
        while (unread > lineStart || previousLine()) {
            int elementStart = unread;
            while (elementStart > lineStart && fields.bytes[elementStart - 1] != ',') {
                elementStart--;
            }
            start = fields.skipSpace(elementStart, unread);
            end = fields.trimSpace(start, unread);
            unread = elementStart - 1;
            if (start < end) {
                return true;
            }
        }
        return false;
    }

    private boolean previousLine() {
        while (line > 0) {
            if (fields.idAt(--line) == KnownField.TRANSFER_ENCODING.id()) {
                lineStart = fields.valueStartAt(line);
                unread = fields.valueEndAt(line);
                return true;
            }
        }
        return false;
    }

    /** The current coding. */
    public Coding coding() {
        if (is("chunked")) {
            return Coding.CHUNKED;
        }
        if (is("gzip") || is("x-gzip")) {
            return Coding.GZIP;
        }
        if (is("compress") || is("x-compress")) {
            return Coding.COMPRESS;
        }
        if (is("deflate")) {
            return Coding.DEFLATE;
        }
        return isWellFormed() ? Coding.OTHER : Coding.MALFORMED;
    }

    /** Where the current coding begins in {@link Fields#array()}. */
    public int start() {
        return start;
    }

    /** Where the current coding, with any parameters, ends in {@link Fields#array()}. */
    public int end() {
        return end;
    }

    private boolean is(String name) {
        return ByteClass.equalsIgnoreCase(fields.bytes, start, end, name);
    }

    /** Chunked takes no parameters, and an open quote would hide a comma from some readers but not from others. */
    private boolean isWellFormed() {
        byte[] bytes = fields.bytes;
        int nameEnd = ByteClass.skipToken(bytes, start, end);
        if (nameEnd == start || ByteClass.equalsIgnoreCase(bytes, start, nameEnd, "chunked")) {
            return false;
        }
        boolean quoted = false;
        for (int index = nameEnd; index < end; index += quoted && bytes[index] == '\\' ? 2 : 1) {
            quoted ^= bytes[index] == '"';
        }
        return !quoted && (nameEnd == end || bytes[ByteClass.skipBlanks(bytes, nameEnd, end)] == ';');
    }
}
