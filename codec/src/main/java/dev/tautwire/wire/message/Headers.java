package dev.tautwire.wire.message;

import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.head.Fields;
import dev.tautwire.wire.head.HeadWriter;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Immutable, validated headers or trailers. Order and case are kept, and look-ups ignore the case of names. */
public final class Headers implements Iterable<Map.Entry<String, String>> {
    /** No fields. */
    public static final Headers EMPTY = of();

    private final Fields fields;

    private Headers(Fields fields) {
        this.fields = fields;
    }

    /**
     * Creates headers from alternating names and values.
     *
     * @throws LocalProtocolException as {@link #of(Iterable)} does
     */
    public static Headers of(String... namesAndValues) {
        if (namesAndValues.length % 2 != 0) {
            throw new IllegalArgumentException("the last name has no value");
        }
        return of(IntStream.range(0, namesAndValues.length / 2)
                .mapToObj(pair -> Map.entry(namesAndValues[2 * pair], namesAndValues[2 * pair + 1]))
                .toList());
    }

    /**
     * Creates headers from names and values. Values are trimmed. A Content-Length is dropped if it repeats another, or
     * if there is a Transfer-Encoding.
     *
     * @throws LocalProtocolException if a name is not a token, a value is not ISO-8859-1 text on one line, or the
     *     framing fields are invalid
     */
    public static Headers of(Iterable<? extends Map.Entry<String, String>> entries) {
        HeadWriter writer = new HeadWriter().startResponse(200);
        for (Map.Entry<String, String> entry : entries) {
            if (entry.getValue().chars().anyMatch(c -> c > 0xFF)) {
                throw new LocalProtocolException(Violation.INVALID_FIELD_VALUE, "not ISO-8859-1");
            }
            writer.field(entry.getKey(), entry.getValue());
        }
        writer.frame();
        return copyOf(writer.response().fields());
    }

    /** A copy of parsed fields; {@link #EMPTY} for null. */
    public static Headers copyOf(@Nullable Fields fields) {
        return fields == null ? EMPTY : new Headers(fields.copy());
    }

    /** A copy with one more field. */
    public Headers with(String name, String value) {
        List<Map.Entry<String, String>> entries = new ArrayList<>(entries());
        entries.add(Map.entry(name, value));
        return of(entries);
    }

    /** The first value with this name, or null. */
    public @Nullable String get(String name) {
        return fields.get(name);
    }

    /** The value of each line with this name. */
    public List<String> getAll(String name) {
        return List.copyOf(fields.getAll(name));
    }

    /** Whether any line has this name. */
    public boolean contains(String name) {
        return fields.indexOf(name) >= 0;
    }

    /** The number of lines. */
    public int size() {
        return fields.size();
    }

    /** Whether there are no lines. */
    public boolean isEmpty() {
        return size() == 0;
    }

    /** Adds every line to a started head or trailers, and returns the writer. */
    public HeadWriter writeTo(HeadWriter writer) {
        for (int index = 0; index < size(); index++) {
            writer.name(fields.array(), fields.nameStart(index), fields.nameEnd(index))
                    .value(fields.value(index));
        }
        return writer;
    }

    @Override
    public Iterator<Map.Entry<String, String>> iterator() {
        return entries().iterator();
    }

    private List<Map.Entry<String, String>> entries() {
        return IntStream.range(0, size())
                .mapToObj(index -> Map.entry(fields.name(index), fields.value(index)))
                .toList();
    }

    /** Equal headers have the same lines, in the same order and case. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Headers headers && entries().equals(headers.entries());
    }

    @Override
    public int hashCode() {
        return entries().hashCode();
    }

    @Override
    public String toString() {
        return entries().toString();
    }
}
