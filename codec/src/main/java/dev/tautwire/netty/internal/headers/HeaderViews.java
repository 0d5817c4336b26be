package dev.tautwire.netty.internal.headers;

import dev.tautwire.netty.Http1Headers;
import java.util.AbstractSet;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The live views of {@link Http1Headers}, with the habits of the stock ones. */
public final class HeaderViews {
    private HeaderViews() {}

    public static Iterator<Map.Entry<String, String>> stringEntries(FieldLines lines) {
        return new Entries<>(lines, index -> new Line<>(lines, index, lines.name(index), lines.value(index)));
    }

    public static Iterator<Map.Entry<CharSequence, CharSequence>> charSequenceEntries(FieldLines lines) {
        return new Entries<>(
                lines, index -> new Line<CharSequence>(lines, index, lines.asciiName(index), lines.value(index)));
    }

    public static Iterator<String> values(FieldLines lines, CharSequence name) {
        return new NewestFirst(lines, name);
    }

    public static Set<String> names(Supplier<FieldLines> lines) {
        return new Names(lines);
    }

    private static final class Entries<T> implements Iterator<Map.Entry<T, T>> {
        private final FieldLines lines;
        private final IntFunction<Map.Entry<T, T>> entryAt;
        private int index = -1;
        /** The line that followed the current one when that was returned, or -1. */
        private int successor = -1;

        Entries(FieldLines lines, IntFunction<Map.Entry<T, T>> entryAt) {
            this.lines = lines;
            this.entryAt = entryAt;
        }

        /** As in stock headers, the walk ends with a last line that is removed, or a loop that sets it would go on. */
        private int following() {
            return successor < 0 && lines.isRemoved(index) ? -1 : lines.next(index);
        }

        @Override
        public boolean hasNext() {
            return following() >= 0;
        }

        @Override
        public Map.Entry<T, T> next() {
            int next = following();
            if (next < 0) {
                throw new NoSuchElementException();
            }
            index = next;
            successor = lines.next(next);
            return entryAt.apply(next);
        }
    }

    private static final class Line<T extends CharSequence> implements Map.Entry<T, T> {
        private final FieldLines lines;
        private final int index;
        private final T name;
        private T value;

        Line(FieldLines lines, int index, T name, T value) {
            this.lines = lines;
            this.index = index;
            this.name = name;
            this.value = value;
        }

        @Override
        public T getKey() {
            return name;
        }

        @Override
        public T getValue() {
            return value;
        }

        @Override
        public T setValue(T newValue) {
            T old = value;
            value = Objects.requireNonNull(newValue, "value");
            lines.edit(index, (holder, line) -> holder.replace(line, newValue));
            return old;
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Map.Entry<?, ?> entry
                    && Objects.deepEquals(name, entry.getKey())
                    && Objects.deepEquals(value, entry.getValue());
        }

        @Override
        public int hashCode() {
            return name.hashCode() ^ value.hashCode();
        }

        @Override
        public String toString() {
            return name + "=" + value;
        }
    }

    private static final class NewestFirst implements Iterator<String> {
        private static final int NOTHING = -1;

        private final FieldLines lines;
        private final Deque<Integer> remaining = new ArrayDeque<>(2);
        private int current = NOTHING;

        NewestFirst(FieldLines lines, CharSequence name) {
            this.lines = lines;
            for (int index = lines.next(name, -1); index >= 0; index = lines.next(name, index)) {
                remaining.push(index);
            }
        }

        @Override
        public boolean hasNext() {
            return !remaining.isEmpty();
        }

        @Override
        public String next() {
            current = remaining.pop();
            return lines.value(current);
        }

        @Override
        public void remove() {
            if (current == NOTHING) {
                throw new IllegalStateException("no value to remove");
            }
            lines.edit(current, FieldLines::remove);
            current = NOTHING;
        }
    }

    /** Lists each spelling of a name, yet finds a name in any case. */
    private static final class Names extends AbstractSet<String> {
        private final Supplier<FieldLines> current;

        Names(Supplier<FieldLines> current) {
            this.current = current;
        }

        @Override
        public boolean contains(@Nullable Object name) {
            return name != null && current.get().next(name.toString(), -1) >= 0;
        }

        @Override
        public Iterator<String> iterator() {
            return snapshot().iterator();
        }

        @Override
        public int size() {
            return snapshot().size();
        }

        private Set<String> snapshot() {
            FieldLines lines = current.get();
            Set<String> names = new LinkedHashSet<>();
            for (int index = lines.next(-1); index >= 0; index = lines.next(index)) {
                names.add(lines.name(index));
            }
            return Collections.unmodifiableSet(names);
        }
    }
}
