package dev.tautwire.wire.head;

import dev.tautwire.scan.ByteClass;
import dev.tautwire.scan.Words;
import dev.tautwire.wire.internal.SpelledName;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Headers or trailers, in the order and case in which they were sent. Look-ups ignore the case of names. Text is
 * ISO-8859-1, and values are trimmed.
 *
 * <p>A parser's fields are a view of its input, and are valid until the parser is used again. Use {@link #copy()} to
 * keep them.
 */
public final class Fields extends FieldTable {

    private static final String KEEP_ALIVE = "keep-alive";
    private static final long KEEP_ALIVE_START = Words.of("keep-ali");
    private static final long KEEP_ALIVE_END = Words.of("ep-alive");

    Fields() {}

    Fields(int lines, int textLength) {
        super(lines, textLength);
    }

    private Fields(Fields original) {
        super(original);
    }

    /** An immutable copy that is independent of the input. */
    public Fields copy() {
        return new Fields(this);
    }

    /** The number of field lines. */
    public int size() {
        return size;
    }

    /** The name of a line, as it was sent. */
    public String name(int index) {
        return SpelledName.text(bytes, nameStart(index), nameEndAt(index));
    }

    /** The value of a line. */
    public String value(int index) {
        int from = valueStart(index);
        int to = valueEndAt(index);
        return folded ? unfold(from, to) : ByteClass.latin1(bytes, from, to);
    }

    /** Each run of space that holds a line end becomes one space. RFC 9112 section 5.2. */
    private String unfold(int from, int to) {
        StringBuilder value = new StringBuilder(to - from);
        int start = from;
        for (int index = from; index < to; index = Math.max(index + 1, start)) {
            if (bytes[index] == '\r' || bytes[index] == '\n') {
                value.append(ByteClass.latin1(bytes, start, trimSpace(start, index)))
                        .append(' ');
                start = skipSpace(index, to);
            }
        }
        return value.append(ByteClass.latin1(bytes, start, to)).toString();
    }

    /** The first value with this name, or null. */
    public @Nullable String get(KnownField field) {
        return contains(field) ? value(indexOf(field)) : null;
    }

    /** The first value with this name, or null. */
    public @Nullable String get(CharSequence name) {
        int index = indexOf(name);
        return index < 0 ? null : value(index);
    }

    /** The value of each line with this name, in a new list. */
    public List<String> getAll(CharSequence name) {
        List<String> values = new ArrayList<>(2);
        for (int index = indexOf(name); index >= 0; index = nextIndexOf(name, index)) {
            values.add(value(index));
        }
        return values;
    }

    /** Whether any line has this name. */
    public boolean contains(KnownField field) {
        return (present & field.bit()) != 0;
    }

    /** The index of the first line with this name, or -1. */
    public int indexOf(KnownField field) {
        return contains(field) ? firstLine(field.id()) : -1;
    }

    /** The first line with a known name that is present. */
    int firstLine(int id) {
        int slot = slot(id);
        return slot < SATURATED_SLOT ? slot : searchLines(id, slot, size);
    }

    /** Whether a known name that is present has one line, and its slot says which. */
    boolean isOnlyAtSlot(int id) {
        return (repeated & (1L << id)) == 0 && slot(id) < SATURATED_SLOT;
    }

    /** The first line with a known name from one index up to another, or -1. */
    int searchLines(int id, int from, int to) {
        int length = KnownNames.length(id);
        for (int index = from; index < to; index++) {
            if (nameEndAt(index) - nameStartAt(index) == length && idAt(index) == id) {
                return index;
            }
        }
        return -1;
    }

    /** The index of the first line with this name, or -1. */
    public int indexOf(CharSequence name) {
        KnownField field = KnownField.of(name);
        return field == null ? nextIndexOf(name, -1) : indexOf(field);
    }

    /** The index of the next line with this name, or -1. The line at {@code after} must have this name. */
    public int nextIndexOf(KnownField field, int after) {
        return isRepeated(field) ? searchLines(field.id(), Math.max(after + 1, 0), size) : -1;
    }

    /** The index of the next line with this name after index {@code after}, or -1. Pass -1 to start at the top. */
    public int nextIndexOf(CharSequence name, int after) {
        for (int index = Math.max(after + 1, 0); index < size; index++) {
            if (ByteClass.equalsIgnoreCase(bytes, nameStartAt(index), nameEndAt(index), name)) {
                return index;
            }
        }
        return -1;
    }

    /** Whether any line with this name lists the token, ignoring case. RFC 9110 section 5.6.1. */
    public boolean hasToken(KnownField field, CharSequence token) {
        if (!contains(field)) {
            return false;
        }
        // Every request is asked whether it says close, and nearly all say just this.
        if (field == KnownField.CONNECTION && token.length() != KEEP_ALIVE.length() && isConnectionJustKeepAlive()) {
            return false;
        }
        return anyLineHasToken(field, token);
    }

    private boolean anyLineHasToken(KnownField field, CharSequence token) {
        for (int index = indexOf(field); index >= 0; index = nextIndexOf(field, index)) {
            if (hasToken(index, token)) {
                return true;
            }
        }
        return false;
    }

    /** Whether the comma-separated value of a line lists the token, ignoring case. */
    public boolean hasToken(int index, CharSequence token) {
        int start = valueStart(index);
        int end = valueEndAt(index);
        // Usually there is one element, as in "keep-alive", and two loads that overlap can show it.
        if (end - start >= Long.BYTES && end - start <= 2 * Long.BYTES && !hasComma(start, end)) {
            return ByteClass.equalsIgnoreCase(bytes, start, end, token);
        }
        return listsToken(start, end, token);
    }

    /** Whether Connection, which must be present, is what nearly every client sends. Two loads show it. */
    private boolean isConnectionJustKeepAlive() {
        int index = indexOf(KnownField.CONNECTION);
        int start = valueStartAt(index);
        return !isRepeated(KnownField.CONNECTION)
                && valueEndAt(index) - start == KEEP_ALIVE.length()
                && Words.get(bytes, start) == KEEP_ALIVE_START
                && Words.get(bytes, start + 2) == KEEP_ALIVE_END;
    }

    private boolean hasComma(int start, int end) {
        return (Words.markEqual(Words.get(bytes, start), ',')
                        | Words.markEqual(Words.get(bytes, end - Long.BYTES), ','))
                != 0;
    }

    private boolean listsToken(int from, int end, CharSequence token) {
        for (int start = from; start < end; ) {
            int comma = Words.indexOf(bytes, start, end, ',');
            int first = skipSpace(start, comma);
            if (ByteClass.equalsIgnoreCase(bytes, first, trimSpace(first, comma), token)) {
                return true;
            }
            start = comma + 1;
        }
        return false;
    }

    /** The array that the indexes below refer to, for reading without allocation. It must not be changed. */
    public byte[] array() {
        return bytes;
    }

    /** Where the name of a line begins in {@link #array()}. */
    public int nameStart(int index) {
        return nameStartAt(Objects.checkIndex(index, size));
    }

    /** Where the name of a line ends in {@link #array()}. */
    public int nameEnd(int index) {
        return nameEndAt(Objects.checkIndex(index, size));
    }

    /** Where the value of a line begins in {@link #array()}. These bytes still hold any folds. */
    public int valueStart(int index) {
        return valueStartAt(Objects.checkIndex(index, size));
    }

    /** Where the value of a line ends in {@link #array()}. */
    public int valueEnd(int index) {
        return valueEndAt(Objects.checkIndex(index, size));
    }

    boolean isRepeated(KnownField field) {
        return (repeated & field.bit()) != 0;
    }

    /** Skips the space around a list element, which may hold a fold. */
    int skipSpace(int from, int to) {
        int index = from;
        while (index < to && isSpace(bytes[index])) {
            index++;
        }
        return index;
    }

    int trimSpace(int from, int to) {
        int index = to;
        while (index > from && isSpace(bytes[index - 1])) {
            index--;
        }
        return index;
    }

    private static boolean isSpace(byte b) {
        return b <= ' ' && (ByteClass.isBlank(b) || b == '\r' || b == '\n');
    }
}
