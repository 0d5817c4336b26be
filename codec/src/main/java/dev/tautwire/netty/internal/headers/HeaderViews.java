package dev.tautwire.netty.internal.headers;

import dev.tautwire.wire.head.Fields;
import io.netty.handler.codec.http.DefaultHttpHeadersFactory;
import java.util.AbstractCollection;
import java.util.AbstractList;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The live views of a set of headers, with the habits of the stock ones. They know a line by its {@link LineIds id}. */
public final class HeaderViews {
    private HeaderViews() {}

    public static Iterator<Map.Entry<String, String>> stringEntries(FieldLines lines) {
        return new Entries<>(lines) {
            @Override
            public Map.Entry<String, String> next() {
                int index = advance();
                return new StringEntry(lines, index, id);
            }
        };
    }

    public static Iterator<Map.Entry<CharSequence, CharSequence>> charSequenceEntries(FieldLines lines) {
        return new Entries<>(lines) {
            @Override
            public Map.Entry<CharSequence, CharSequence> next() {
                int index = advance();
                return new CharSequenceEntry(lines, index, id);
            }
        };
    }

    public static Iterator<String> values(FieldLines lines, CharSequence name) {
        return new NewestFirst(lines, name);
    }

    public static Set<String> names(FieldLines lines) {
        return new Names(lines);
    }

    /** Unlike {@code Collections.unmodifiableList}, this allows a call that changes nothing, such as sorting no values. */
    public static List<String> readOnly(List<String> values) {
        return new AbstractList<>() {
            @Override
            public String get(int index) {
                return values.get(index);
            }

            @Override
            public int size() {
                return values.size();
            }
        };
    }

    private abstract static class Entries<T> implements Iterator<Map.Entry<T, T>> {
        private final FieldLines lines;
        long id = -1;
        private boolean wasLast;

        Entries(FieldLines lines) {
            this.lines = lines;
        }

        /** As in stock headers, the walk ends with a last line that is removed, or a loop that sets it would go on. */
        private int following() {
            return wasLast && isGone(lines, id) ? -1 : lines.next(lines.ids().atOrBefore(id));
        }

        @Override
        public boolean hasNext() {
            return id + 1 < lines.intact() || following() >= 0;
        }

        /** Small, so that the JIT inlines the whole walk and allocates no entry. */
        final int advance() {
            if (id + 1 >= lines.intact()) {
                return search();
            }
            int index = (int) ++id;
            wasLast = index + 1 == lines.intact() && lines.size() == lines.intact();
            return index;
        }

        private int search() {
            int index = following();
            if (index < 0) {
                throw new NoSuchElementException();
            }
            id = lines.ids().idOf(index);
            wasLast = lines.next(index) < 0;
            return index;
        }
    }

    private static boolean isGone(FieldLines lines, long id) {
        int index = lines.ids().indexOf(id);
        return index < 0 || lines.isRemoved(index);
    }

    /** The value of one line. It follows what other views set, and outlasts the line's removal. */
    private static class Line {
        private final FieldLines lines;
        private final long id;

        // The bytes never change, so they can be read later, and only if they are asked for.
        final Fields holder;
        final int indexInHolder;

        private @Nullable String lastKnown;

        Line(FieldLines lines, int index, long id) {
            this.lines = lines;
            this.id = id;
            holder = lines.holderOf(index);
            indexInHolder = lines.local(index);
            lastKnown = lines.replacement(index);
        }

        final String read() {
            int index = lines.hasOnlyStoredValues() ? -1 : lines.ids().indexOf(id);
            String replacement = index < 0 ? null : lines.replacement(index);
            if (replacement != null) {
                return replacement;
            }
            if (lastKnown == null) {
                lastKnown = holder.value(indexInHolder);
            }
            return lastKnown;
        }

        /** Netty's encoders trust the headers to have checked a value. */
        final void write(CharSequence value) {
            String text = Objects.requireNonNull(value, "value").toString();
            DefaultHttpHeadersFactory.headersFactory().getValueValidator().validate(text);
            lastKnown = text;
            int index = lines.ids().indexOf(id);
            if (index >= 0) {
                lines.replace(index, text);
            }
        }

        final boolean isRemoved() {
            return isGone(lines, id);
        }

        final void remove() {
            if (!isRemoved()) {
                lines.remove(lines.ids().indexOf(id));
            }
        }
    }

    /** As the stock one, it equals only itself, and keeps giving the value that it gave first. */
    private static final class StringEntry extends Line implements Map.Entry<String, String> {
        private @Nullable String name;
        private @Nullable String given;

        StringEntry(FieldLines lines, int index, long id) {
            super(lines, index, id);
        }

        @Override
        public String getKey() {
            if (name == null) {
                name = holder.name(indexInHolder);
            }
            return name;
        }

        @Override
        public String getValue() {
            if (given == null) {
                given = read();
            }
            return given;
        }

        @Override
        public String setValue(String value) {
            String old = getValue();
            write(value);
            return old;
        }

        @Override
        public String toString() {
            return getKey() + "=" + read();
        }
    }

    private static final class CharSequenceEntry extends Line implements Map.Entry<CharSequence, CharSequence> {
        private final CharSequence name;

        CharSequenceEntry(FieldLines lines, int index, long id) {
            super(lines, index, id);
            name = FieldLines.asciiName(holder, indexInHolder);
        }

        @Override
        public CharSequence getKey() {
            return name;
        }

        @Override
        public CharSequence getValue() {
            return read();
        }

        @Override
        public CharSequence setValue(CharSequence value) {
            String old = read();
            write(value);
            return old;
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Map.Entry<?, ?> entry
                    && Objects.deepEquals(name, entry.getKey())
                    && Objects.deepEquals(read(), entry.getValue());
        }

        @Override
        public int hashCode() {
            return name.hashCode() ^ read().hashCode();
        }

        @Override
        public String toString() {
            return name + "=" + read();
        }
    }

    private static final class NewestFirst implements Iterator<String> {
        private final Deque<Line> remaining = new ArrayDeque<>(2);
        private @Nullable Line current;

        NewestFirst(FieldLines lines, CharSequence name) {
            for (int index = lines.next(name, -1); index >= 0; index = lines.next(name, index)) {
                remaining.push(new Line(lines, index, lines.ids().idOf(index)));
            }
        }

        @Override
        public boolean hasNext() {
            return !remaining.isEmpty();
        }

        @Override
        public String next() {
            Line line = remaining.pop();
            current = line;
            while (hasNext() && remaining.element().isRemoved()) {
                remaining.pop();
            }
            return line.read();
        }

        @Override
        public void remove() {
            if (current == null) {
                throw new IllegalStateException("no value to remove");
            }
            current.remove();
            current = null;
        }
    }

    /**
     * Lists each spelling of a name, yet finds a name in any case. As the stock one, it equals only itself, and removing
     * from it changes nothing.
     */
    private static final class Names extends AbstractCollection<String> implements Set<String> {
        private final FieldLines lines;

        Names(FieldLines lines) {
            this.lines = lines;
        }

        @Override
        public boolean contains(Object name) {
            return lines.next(name.toString(), -1) >= 0;
        }

        @Override
        public boolean isEmpty() {
            return lines.size() == 0;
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
            for (int index = lines.next(-1); index >= 0; index = lines.next(index)) {
                names.add(lines.name(index));
            }
            return names;
        }
    }
}
