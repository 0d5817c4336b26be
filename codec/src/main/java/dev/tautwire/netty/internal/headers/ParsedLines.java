package dev.tautwire.netty.internal.headers;

import dev.tautwire.wire.head.Fields;
import dev.tautwire.wire.head.KnownField;
import io.netty.util.AsciiString;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Immutable parsed fields, and the removals and replacements that have been made to them since. */
public final class ParsedLines {
    /** Past this many searches, as when a handler looks up every name, an index costs less than searching on. */
    private static final int MAX_SEARCHES = 32;

    private final Fields fields;
    private int searches;
    private @Nullable NameIndex names;
    private @Nullable BitSet removed;
    private CharSequence @Nullable [] replaced;

    ParsedLines(Fields fields) {
        this.fields = fields;
    }

    public static AsciiString asciiName(Fields fields, int index) {
        int start = fields.nameStart(index);
        return new AsciiString(fields.array(), start, fields.nameEnd(index) - start, false);
    }

    ParsedLines copy() {
        ParsedLines copy = new ParsedLines(fields);
        copy.removed = removed == null ? null : (BitSet) removed.clone();
        copy.replaced = replaced == null ? null : replaced.clone();
        return copy;
    }

    int size() {
        return fields.size() - (removed == null ? 0 : removed.cardinality());
    }

    /** The first line after {@code index}, which may be -1; or -1. */
    int next(int index) {
        int next = removed == null ? index + 1 : removed.nextClearBit(index + 1);
        return next < fields.size() ? next : -1;
    }

    /** The first line with this name, or -1. */
    int first(CharSequence name) {
        KnownField known = StockNames.known(name);
        int index = known == null ? search(name, -1) : fields.indexOf(known);
        return isRemoved(index) ? next(name, index) : index;
    }

    /** The next line with this name after one that has it, or -1. */
    int next(CharSequence name, int after) {
        KnownField known = StockNames.known(name);
        int index = after;
        do {
            index = known == null ? search(name, index) : fields.nextIndexOf(known, index);
        } while (isRemoved(index));
        return index;
    }

    private int search(CharSequence name, int after) {
        if (names == null) {
            if (++searches <= MAX_SEARCHES) {
                return fields.nextIndexOf(name, after);
            }
            names = new NameIndex(fields);
        }
        return names.next(name, after);
    }

    String name(int index) {
        return fields.name(index);
    }

    AsciiString asciiName(int index) {
        return asciiName(fields, index);
    }

    String value(int index) {
        return replaced == null || replaced[index] == null ? fields.value(index) : replaced[index].toString();
    }

    /** Whether every value is still as it was parsed, so that {@link #hasToken} can be used. */
    boolean hasParsedValues() {
        return replaced == null;
    }

    boolean hasToken(CharSequence name, CharSequence token) {
        for (int index = first(name); index >= 0; index = next(name, index)) {
            if (fields.hasToken(index, token)) {
                return true;
            }
        }
        return false;
    }

    void replace(int index, CharSequence value) {
        if (replaced == null) {
            replaced = new CharSequence[fields.size()];
        }
        replaced[index] = value;
    }

    void remove(CharSequence name) {
        for (int index = first(name); index >= 0; index = next(name, index)) {
            remove(index, index + 1);
        }
    }

    void clear() {
        remove(0, fields.size());
    }

    void remove(int from, int to) {
        if (removed == null) {
            removed = new BitSet(fields.size());
        }
        removed.set(from, to);
    }

    private boolean isRemoved(int index) {
        return removed != null && index >= 0 && removed.get(index);
    }
}
