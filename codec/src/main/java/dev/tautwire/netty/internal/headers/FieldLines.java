package dev.tautwire.netty.internal.headers;

import static dev.tautwire.wire.internal.BuiltFields.BUILDER;

import dev.tautwire.wire.head.Fields;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.head.KnownField;
import dev.tautwire.wire.internal.BuiltFields;
import dev.tautwire.wire.internal.HeadAccess;
import dev.tautwire.wire.internal.SpelledName;
import io.netty.util.AsciiString;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * The lines of one set of headers: those that were received, then those that were added, under one index. Their bytes
 * never change. A removal is a mark, and a value that cannot be kept as checked bytes is kept beside them.
 */
public final class FieldLines {
    /** Past this many searches, as when a handler looks up every name, an index costs less than searching on. */
    private static final int MAX_SEARCHES = 32;

    /** Searches do not count in built headers of up to this many lines, where an index would never pay. */
    private static final int FEW_LINES = 32;

    /** Fewer removed lines than this are not worth dropping. */
    private static final int MIN_WASTE = 64;

    /** A view keeps its whole array alive, which an observer may do until its exchange ends. */
    private static final int MAX_VIEWED_BYTES = 2048;

    // Room for a usual response, and for what a proxy adds to a head.
    private static final int BUILT_LINES = 12;
    private static final int BUILT_BYTES = 416;
    private static final int ADDED_LINES = 3;
    private static final int ADDED_BYTES = 104;

    private final Fields received;
    private Fields added = BuiltFields.NONE;
    private int searches;
    private @Nullable NameIndex names;
    /** The removed lines among the first 64. */
    private long removed;

    private @Nullable BitSet removedLater;
    private int removedReceived;
    private int removedAdded;
    private @Nullable String @Nullable [] replaced;
    private LineIds ids = LineIds.NONE_DROPPED;

    public FieldLines(Fields received) {
        this.received = received;
    }

    /** A copy, since an {@link AsciiString} gives its array away, and these bytes are sent without another check. */
    public static AsciiString asciiName(Fields fields, int index) {
        int start = fields.nameStart(index);
        return new AsciiString(fields.array(), start, fields.nameEnd(index) - start, true);
    }

    /** A line's value, over the bytes of its fields if they are few and need no unfolding. */
    public static CharSequence view(Fields fields, int index) {
        if (fields.array().length > MAX_VIEWED_BYTES || HeadAccess.get().hasFolds(fields)) {
            return fields.value(index);
        }
        int start = fields.valueStart(index);
        return new AsciiString(fields.array(), start, fields.valueEnd(index) - start, false);
    }

    public FieldLines copy() {
        FieldLines copy = new FieldLines(received);
        copy.added = added.size() == 0 ? BuiltFields.NONE : BUILDER.copy(added);
        copy.removed = removed;
        copy.removedLater = removedLater == null ? null : (BitSet) removedLater.clone();
        copy.removedReceived = removedReceived;
        copy.removedAdded = removedAdded;
        copy.replaced = replaced == null ? null : replaced.clone();
        return copy;
    }

    /** How many lines there are, less those removed. */
    public int size() {
        return end() - removedReceived - removedAdded;
    }

    /** Drops the added lines that were removed again, once they are the majority, as when a field is set over and over. */
    public void dropWaste() {
        if (removedAdded >= MIN_WASTE && removedAdded > end() / 2) {
            compact();
        }
    }

    private void compact() {
        FieldLines kept = new FieldLines(received);
        long[] keptIds = new long[end() - removedAdded];
        for (int index = 0, to = 0; index < end(); index++) {
            if (index >= received.size()) {
                if (isRemoved(index)) {
                    continue;
                }
                kept.add(name(index), added.value(local(index)));
            }
            String replacement = replacement(index);
            if (isRemoved(index)) {
                kept.remove(to);
            } else if (replacement != null) {
                kept.replace(to, replacement);
            }
            keptIds[to++] = ids.idOf(index);
        }
        ids = new LineIds(keptIds, ids.idOf(end()) - keptIds.length);
        added = kept.added;
        removed = kept.removed;
        removedLater = kept.removedLater;
        removedAdded = 0;
        replaced = kept.replaced;
        names = null;
        searches = 0;
    }

    LineIds ids() {
        return ids;
    }

    /** How many lines at the start are known to be there still. The id of each is its index. */
    int intact() {
        return removedReceived == 0 ? received.size() : 0;
    }

    /** How many lines there are, with those removed. */
    int end() {
        return received.size() + added.size();
    }

    Fields holderOf(int index) {
        return index < received.size() ? received : added;
    }

    int local(int index) {
        return index < received.size() ? index : index - received.size();
    }

    /** The first line after {@code index}, which may be -1; or -1. */
    public int next(int index) {
        int next = index + 1;
        while (next < Long.SIZE && isRemoved(next)) {
            next++;
        }
        if (removedLater != null) {
            next = removedLater.nextClearBit(next);
        }
        return next < end() ? next : -1;
    }

    /** The next line with this name after one that has it, or the first after -1; or -1. */
    public int next(CharSequence name, int after) {
        KnownField known = StockNames.known(name);
        if (known != null && after < 0 && isAsReceived(known)) {
            return received.indexOf(known);
        }
        return next(known, name, after);
    }

    /** Whether the received lines alone answer for this name, as they do for most after an aggregator's edits. */
    private boolean isAsReceived(KnownField field) {
        return removedReceived == 0 && !added.contains(field) && BUILDER.findsAtOnce(received, field);
    }

    public boolean contains(KnownField field) {
        return hasHad(field) && next(field, field.fieldName(), -1) >= 0;
    }

    private boolean hasHad(KnownField field) {
        return added.contains(field) || received.contains(field);
    }

    private int next(@Nullable KnownField known, CharSequence name, int after) {
        if (known == null || !BUILDER.findsAtOnce(received, known) || !BUILDER.findsAtOnce(added, known)) {
            NameIndex index = after < 0 ? countSearch() : names;
            if (index != null) {
                return index.next(this, name, after);
            }
        }
        int index = after;
        do {
            index = search(known, name, index);
        } while (isRemoved(index));
        return index;
    }

    private int search(@Nullable KnownField known, CharSequence name, int after) {
        int count = received.size();
        if (after < count) {
            int index = known == null ? received.nextIndexOf(name, after) : search(received, known, after);
            if (index >= 0) {
                return index;
            }
        }
        int from = Math.max(after - count, -1);
        int index = known == null ? added.nextIndexOf(name, from) : search(added, known, from);
        return index < 0 ? -1 : count + index;
    }

    private static int search(Fields fields, KnownField known, int after) {
        return after < 0 ? fields.indexOf(known) : fields.nextIndexOf(known, after);
    }

    /** The index of names, once there have been enough searches for one. */
    private @Nullable NameIndex countSearch() {
        if (names == null && (received.size() > 0 || added.size() > FEW_LINES) && ++searches > MAX_SEARCHES) {
            names = new NameIndex();
        }
        return names;
    }

    public String name(int index) {
        return holderOf(index).name(local(index));
    }

    public String value(int index) {
        String replacement = replacement(index);
        return replacement == null ? holderOf(index).value(local(index)) : replacement;
    }

    public CharSequence view(int index) {
        return replacement(index) == null ? view(holderOf(index), local(index)) : value(index);
    }

    @Nullable
    String replacement(int index) {
        return replaced == null || index >= replaced.length ? null : replaced[index];
    }

    /** Whether every value is in its line's bytes, so that {@link #hasToken} can be used. */
    public boolean hasOnlyStoredValues() {
        return replaced == null;
    }

    public boolean hasToken(CharSequence name, CharSequence token) {
        KnownField known = StockNames.known(name);
        if (known != null && isAsReceived(known)) {
            return received.hasToken(known, token);
        }
        for (int index = next(name, -1); index >= 0; index = next(name, index)) {
            if (holderOf(index).hasToken(local(index), token)) {
                return true;
            }
        }
        return false;
    }

    /** Adds a line, if it is of the usual kind that {@link BuiltFields#tryAdd} takes. */
    public boolean tryAdd(CharSequence name, CharSequence value) {
        SpelledName spelled = StockNames.spelled(name);
        return spelled != null
                ? tryAdd(spelled, value)
                : BUILDER.tryAdd(withRoom((long) name.length() + value.length()), name, value);
    }

    /** As {@link #tryAdd}, if no line has ever had this name. Then adding is setting. */
    public boolean tryAddFirst(SpelledName name, CharSequence value) {
        return !hasHad(name.field()) && tryAdd(name, value);
    }

    private boolean tryAdd(SpelledName name, CharSequence value) {
        return BUILDER.tryAdd(withRoom((long) name.length() + value.length()), name, value);
    }

    private Fields withRoom(long length) {
        if (!BUILDER.hasRoom(added, length)) {
            makeRoom(length);
        }
        return added;
    }

    private void makeRoom(long length) {
        if (added.size() == 0) {
            added = received.size() == 0
                    ? BUILDER.withCapacity(BUILT_LINES, BUILT_BYTES)
                    : BUILDER.withCapacity(ADDED_LINES, ADDED_BYTES);
        }
        if (!BUILDER.hasRoom(added, length)) {
            added = BUILDER.grow(added, length);
        }
    }

    /** Adds a line with any value; an unusual one is checked when it is sent. The name must be a token. */
    public void add(CharSequence name, CharSequence value) {
        if (tryAdd(name, value)) {
            return;
        }
        if (!tryAdd(name, "")) {
            throw new IllegalArgumentException("a header name must be a token");
        }
        replace(end() - 1, value.toString());
    }

    void replace(int index, String value) {
        if (replaced == null) {
            replaced = new String[end()];
        } else if (index >= replaced.length) {
            replaced = Arrays.copyOf(replaced, 2 * end());
        }
        replaced[index] = value;
    }

    /** Removes the lines before the last one that have its name, which is this. */
    public void keepOnlyLast(CharSequence name) {
        if (BUILDER.mayRepeatName(added, received)) {
            removeBefore(name, end() - 1);
        }
    }

    public void remove(CharSequence name) {
        removeBefore(name, end());
    }

    private void removeBefore(CharSequence name, int limit) {
        KnownField known = StockNames.known(name);
        for (int index = next(known, name, -1); index >= 0 && index < limit; index = next(known, name, index)) {
            remove(index);
        }
    }

    public void clear() {
        for (int index = next(-1); index >= 0; index = next(index)) {
            remove(index);
        }
    }

    /** Removes a line that has not been removed yet. */
    void remove(int index) {
        if (index < received.size()) {
            removedReceived++;
        } else {
            removedAdded++;
        }
        if (index < Long.SIZE) {
            removed |= 1L << index;
            return;
        }
        if (removedLater == null) {
            removedLater = new BitSet();
        }
        removedLater.set(index);
    }

    boolean isRemoved(int index) {
        if (index < Long.SIZE) {
            return index >= 0 && (removed & (1L << index)) != 0;
        }
        return removedLater != null && removedLater.get(index);
    }

    /** Gives the writer each run of untouched lines in one piece. */
    public void writeTo(HeadWriter writer) {
        writeRuns(writer, received, 0);
        writeRuns(writer, added, received.size());
    }

    private void writeRuns(HeadWriter writer, Fields fields, int offset) {
        int count = fields.size();
        for (int from = 0; from < count; ) {
            int to = Math.min(nextTouched(offset + from) - offset, count);
            HeadAccess.get().addLines(writer, fields, from, to);
            String replacement = to < count && !isRemoved(offset + to) ? replacement(offset + to) : null;
            if (replacement != null) {
                writer.field(fields.name(to), replacement);
            }
            from = to + 1;
        }
    }

    /** The first line from this one on that is removed or has another value; or at least {@link #end()}. */
    private int nextTouched(int from) {
        if (replaced == null && end() <= Long.SIZE) {
            return Long.numberOfTrailingZeros(removed & (-1L << from));
        }
        int index = from;
        while (index < end() && !isRemoved(index) && replacement(index) == null) {
            index++;
        }
        return index;
    }
}
