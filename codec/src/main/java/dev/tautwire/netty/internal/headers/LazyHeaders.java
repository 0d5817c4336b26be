package dev.tautwire.netty.internal.headers;

import dev.tautwire.wire.head.Fields;
import dev.tautwire.wire.head.KnownField;
import io.netty.handler.codec.CharSequenceValueConverter;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpHeadersFactory;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpHeadersFactory;
import io.netty.util.AsciiString;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Headers that make strings only on demand, and behave like {@link DefaultHttpHeaders} under every change.
 *
 * <p>Stock headers always append, even for {@code set}. So these are the parsed lines less those removed, followed by
 * stock headers that hold, validate and convert whatever was added; a change never makes strings of the rest. They
 * cannot extend {@link DefaultHttpHeaders}, which reads the private state of its own kind when it copies.
 */
public final class LazyHeaders extends HttpHeaders {
    private static final CharSequenceValueConverter CONVERTER = CharSequenceValueConverter.INSTANCE;

    private final Fields fields;
    private final HttpHeadersFactory factory;

    /** Null until the lines are changed or walked: most heads are only asked for a few names. */
    private @Nullable ParsedLines parsed;

    private @Nullable HttpHeaders added;

    public LazyHeaders(Fields fields, HttpHeadersFactory factory) {
        this.fields = fields;
        this.factory = factory;
    }

    /** The fields as they were received, whatever has been changed since. */
    Fields received() {
        return fields;
    }

    ParsedLines parsed() {
        if (parsed == null) {
            parsed = new ParsedLines(fields);
        }
        return parsed;
    }

    private int firstParsed(CharSequence name) {
        return parsed == null ? StockNames.indexIn(fields, name) : parsed.first(name);
    }

    /** What was added, for reading. */
    HttpHeaders added() {
        return added == null ? EmptyHttpHeaders.INSTANCE : added;
    }

    private HttpHeaders additions() {
        if (added == null) {
            added = factory.newHeaders();
        }
        return added;
    }

    /** Called once the new value is in, so that a refused one leaves the old in place. */
    private HttpHeaders withoutParsed(CharSequence name) {
        if (firstParsed(name) >= 0) {
            parsed().remove(name);
        }
        return this;
    }

    private <T> @Nullable T convert(CharSequence name, Function<CharSequence, T> converter) {
        String value = get(name);
        try {
            return value == null ? null : converter.apply(value);
        } catch (RuntimeException unreadable) {
            return null;
        }
    }

    @Override
    public @Nullable String get(CharSequence name) {
        int index = firstParsed(name);
        if (index >= 0) {
            return parsed == null ? fields.value(index) : parsed.value(index);
        }
        return added == null ? null : added.get(name);
    }

    @Override
    public @Nullable String get(String name) {
        return get((CharSequence) name);
    }

    @Override
    public @Nullable Integer getInt(CharSequence name) {
        return convert(name, CONVERTER::convertToInt);
    }

    @Override
    public int getInt(CharSequence name, int defaultValue) {
        return Objects.requireNonNullElse(getInt(name), defaultValue);
    }

    @Override
    public @Nullable Short getShort(CharSequence name) {
        return convert(name, CONVERTER::convertToShort);
    }

    @Override
    public short getShort(CharSequence name, short defaultValue) {
        return Objects.requireNonNullElse(getShort(name), defaultValue);
    }

    @Override
    public @Nullable Long getTimeMillis(CharSequence name) {
        return convert(name, CONVERTER::convertToTimeMillis);
    }

    @Override
    public long getTimeMillis(CharSequence name, long defaultValue) {
        return Objects.requireNonNullElse(getTimeMillis(name), defaultValue);
    }

    @Override
    public List<String> getAll(CharSequence name) {
        List<String> values = new ArrayList<>(2);
        for (int index = firstParsed(name); index >= 0; index = parsed().next(name, index)) {
            values.add(parsed().value(index));
        }
        values.addAll(added().getAll(name));
        return Collections.unmodifiableList(values);
    }

    @Override
    public List<String> getAll(String name) {
        return getAll((CharSequence) name);
    }

    @Override
    public List<Map.Entry<String, String>> entries() {
        List<Map.Entry<String, String>> entries = new ArrayList<>(size());
        forEach(entries::add);
        return entries;
    }

    @Override
    public boolean contains(CharSequence name) {
        return firstParsed(name) >= 0 || (added != null && added.contains(name));
    }

    @Override
    public boolean contains(String name) {
        return contains((CharSequence) name);
    }

    @Override
    public boolean contains(CharSequence name, CharSequence value, boolean ignoreCase) {
        for (int index = firstParsed(name); index >= 0; index = parsed().next(name, index)) {
            String candidate = parsed().value(index);
            if (ignoreCase
                    ? AsciiString.contentEqualsIgnoreCase(candidate, value)
                    : AsciiString.contentEquals(candidate, value)) {
                return true;
            }
        }
        return added != null && added.contains(name, value, ignoreCase);
    }

    @Override
    public boolean contains(String name, String value, boolean ignoreCase) {
        return contains((CharSequence) name, (CharSequence) value, ignoreCase);
    }

    /** On the path of {@code HttpUtil.isKeepAlive}, so the usual case compares bytes in place. */
    @Override
    public boolean containsValue(CharSequence name, CharSequence value, boolean ignoreCase) {
        if (!ignoreCase || value.length() == 0 || (parsed != null && !parsed.hasParsedValues())) {
            return super.containsValue(name, value, ignoreCase);
        }
        KnownField known = parsed == null ? StockNames.known(name) : null;
        boolean found = known != null ? fields.hasToken(known, value) : parsed().hasToken(name, value);
        return found || (added != null && added.containsValue(name, value, true));
    }

    @SuppressWarnings("deprecation")
    @Override
    public Iterator<Map.Entry<String, String>> iterator() {
        return HeaderViews.stringEntries(this);
    }

    @Override
    public Iterator<Map.Entry<CharSequence, CharSequence>> iteratorCharSequence() {
        return HeaderViews.charSequenceEntries(this);
    }

    @Override
    public Iterator<String> valueStringIterator(CharSequence name) {
        return HeaderViews.values(this, name);
    }

    @Override
    public Set<String> names() {
        return HeaderViews.names(this);
    }

    @Override
    public boolean isEmpty() {
        return size() == 0;
    }

    @Override
    public int size() {
        return parsed().size() + added().size();
    }

    @Override
    public HttpHeaders add(CharSequence name, Object value) {
        additions().add(name, value);
        return this;
    }

    @Override
    public HttpHeaders add(String name, Object value) {
        return add((CharSequence) name, value);
    }

    @Override
    public HttpHeaders add(CharSequence name, Iterable<?> values) {
        additions().add(name, values);
        return this;
    }

    @Override
    public HttpHeaders add(String name, Iterable<?> values) {
        return add((CharSequence) name, values);
    }

    @Override
    public HttpHeaders addInt(CharSequence name, int value) {
        additions().addInt(name, value);
        return this;
    }

    @Override
    public HttpHeaders addShort(CharSequence name, short value) {
        additions().addShort(name, value);
        return this;
    }

    @Override
    public HttpHeaders set(CharSequence name, Object value) {
        additions().set(name, value);
        return withoutParsed(name);
    }

    @Override
    public HttpHeaders set(String name, Object value) {
        return set((CharSequence) name, value);
    }

    @Override
    public HttpHeaders set(CharSequence name, Iterable<?> values) {
        // As with stock headers, the old values are gone even if one of the new is refused.
        parsed().remove(name);
        additions().set(name, values);
        return this;
    }

    @Override
    public HttpHeaders set(String name, Iterable<?> values) {
        return set((CharSequence) name, values);
    }

    @Override
    public HttpHeaders setInt(CharSequence name, int value) {
        additions().setInt(name, value);
        return withoutParsed(name);
    }

    @Override
    public HttpHeaders setShort(CharSequence name, short value) {
        additions().setShort(name, value);
        return withoutParsed(name);
    }

    @Override
    public HttpHeaders add(HttpHeaders headers) {
        if (headers == this) {
            throw new IllegalArgumentException("headers cannot be added to themselves");
        }
        return super.add(headers);
    }

    @Override
    public HttpHeaders set(HttpHeaders headers) {
        return headers == this ? this : super.set(headers);
    }

    @Override
    public HttpHeaders remove(CharSequence name) {
        if (added != null) {
            added.remove(name);
        }
        return withoutParsed(name);
    }

    @Override
    public HttpHeaders remove(String name) {
        return remove((CharSequence) name);
    }

    @Override
    public HttpHeaders clear() {
        parsed().clear();
        if (added != null) {
            added.clear();
        }
        return this;
    }

    @Override
    public HttpHeaders copy() {
        LazyHeaders copy = new LazyHeaders(fields, factory);
        copy.parsed = parsed == null ? null : parsed.copy();
        copy.added = added == null ? null : added.copy();
        return copy;
    }

    /** Stock headers equal only their own kind, so symmetry allows no more here. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof LazyHeaders headers && asStock().equals(headers.asStock());
    }

    @Override
    public int hashCode() {
        return asStock().hashCode();
    }

    private HttpHeaders asStock() {
        return DefaultHttpHeadersFactory.headersFactory()
                .withValidation(false)
                .newHeaders()
                .add(this);
    }
}
