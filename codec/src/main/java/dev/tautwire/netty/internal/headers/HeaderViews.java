package dev.tautwire.netty.internal.headers;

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

/** The live views of {@link LazyHeaders}, with the habits of the stock ones. */
final class HeaderViews {
    private HeaderViews() {}

    static Iterator<Map.Entry<String, String>> stringEntries(LazyHeaders headers) {
        ParsedLines lines = headers.parsed();
        return new Entries<>(
                lines,
                index -> new Line<>(lines, index, lines.name(index), lines.value(index)),
                () -> headers.added().iteratorAsString());
    }

    static Iterator<Map.Entry<CharSequence, CharSequence>> charSequenceEntries(LazyHeaders headers) {
        ParsedLines lines = headers.parsed();
        return new Entries<>(
                lines,
                index -> new Line<CharSequence>(lines, index, lines.asciiName(index), lines.value(index)),
                () -> headers.added().iteratorCharSequence());
    }

    static Iterator<String> values(LazyHeaders headers, CharSequence name) {
        return new NewestFirst(headers, name);
    }

    static Set<String> names(LazyHeaders headers) {
        return new Names(headers);
    }

    private static final class Entries<T> implements Iterator<Map.Entry<T, T>> {
        private final ParsedLines lines;
        private final IntFunction<Map.Entry<T, T>> entryAt;
        private final Supplier<Iterator<Map.Entry<T, T>>> addedEntries;
        private int index = -1;
        private @Nullable Iterator<Map.Entry<T, T>> added;

        Entries(
                ParsedLines lines,
                IntFunction<Map.Entry<T, T>> entryAt,
                Supplier<Iterator<Map.Entry<T, T>>> addedEntries) {
            this.lines = lines;
            this.entryAt = entryAt;
            this.addedEntries = addedEntries;
        }

        @Override
        public boolean hasNext() {
            return lines.next(index) >= 0 || added().hasNext();
        }

        @Override
        public Map.Entry<T, T> next() {
            int next = lines.next(index);
            if (next < 0) {
                return added().next();
            }
            index = next;
            return entryAt.apply(next);
        }

        private Iterator<Map.Entry<T, T>> added() {
            if (added == null) {
                added = addedEntries.get();
            }
            return added;
        }
    }

    private static final class Line<T extends CharSequence> implements Map.Entry<T, T> {
        private final ParsedLines lines;
        private final int index;
        private final T name;
        private T value;

        Line(ParsedLines lines, int index, T name, T value) {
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
            lines.replace(index, newValue);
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
        private static final int ADDED = -2;

        private final ParsedLines lines;
        private final Iterator<String> added;
        private final Deque<Integer> parsed = new ArrayDeque<>(2);
        private int current = NOTHING;

        NewestFirst(LazyHeaders headers, CharSequence name) {
            lines = headers.parsed();
            added = headers.added().valueStringIterator(name);
            for (int index = lines.first(name); index >= 0; index = lines.next(name, index)) {
                parsed.push(index);
            }
        }

        @Override
        public boolean hasNext() {
            return added.hasNext() || !parsed.isEmpty();
        }

        @Override
        public String next() {
            if (!hasNext()) {
                throw new NoSuchElementException();
            }
            current = added.hasNext() ? ADDED : parsed.pop();
            return current == ADDED ? added.next() : lines.value(current);
        }

        @Override
        public void remove() {
            switch (current) {
                case NOTHING -> throw new IllegalStateException("no value to remove");
                case ADDED -> added.remove();
                default -> lines.remove(current, current + 1);
            }
            current = NOTHING;
        }
    }

    /** Lists each spelling of a name, yet finds a name in any case. */
    private static final class Names extends AbstractSet<String> {
        private final LazyHeaders headers;

        Names(LazyHeaders headers) {
            this.headers = headers;
        }

        @Override
        public boolean contains(@Nullable Object name) {
            return name != null && headers.contains(name.toString());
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
            Set<String> names = new LinkedHashSet<>();
            for (int index = headers.parsed().next(-1);
                    index >= 0;
                    index = headers.parsed().next(index)) {
                names.add(headers.parsed().name(index));
            }
            names.addAll(headers.added().names());
            return Collections.unmodifiableSet(names);
        }
    }
}
