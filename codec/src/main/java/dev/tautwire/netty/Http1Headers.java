package dev.tautwire.netty;

import dev.tautwire.netty.internal.NettyJars;
import dev.tautwire.netty.internal.headers.FieldLines;
import dev.tautwire.netty.internal.headers.HeaderViews;
import dev.tautwire.netty.internal.headers.HeadersAccess;
import dev.tautwire.netty.internal.headers.ReceivedFraming;
import dev.tautwire.netty.internal.headers.StockNames;
import dev.tautwire.wire.head.Fields;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.head.KnownField;
import dev.tautwire.wire.internal.BuiltFields;
import dev.tautwire.wire.internal.HeadAccess;
import dev.tautwire.wire.internal.SpelledName;
import io.netty.handler.codec.CharSequenceValueConverter;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpHeadersFactory;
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
 * {@link HttpHeaders} that keep their fields as wire bytes. A field is checked once, as it is added or decoded, so a
 * Tautwire codec sends it by a copy. Strings are made only for the fields that you read.
 *
 * <pre>{@code
 * FullHttpResponse response = new DefaultFullHttpResponse(
 *         HTTP_1_1, OK, body, Http1Headers.factory(), Http1Headers.trailersFactory());
 * }</pre>
 *
 * <p>They behave as {@link DefaultHttpHeaders} do, and work with Netty's own encoders and handlers. They never equal
 * those, and a value that is mutable, such as a {@link StringBuilder}, is read when it is added. {@link
 * #iteratorCharSequence} gives names as {@link AsciiString} and values as {@link String}, whatever was added. An
 * iterator over the entries never gives one that has been removed. Decoded messages have these headers too. Several threads may read them, as long as none changes them.
 */
public final class Http1Headers extends HttpHeaders {
    static {
        NettyJars.check();
    }

    private static final CharSequenceValueConverter CONVERTER = CharSequenceValueConverter.INSTANCE;
    private static final HttpHeadersFactory HEADERS = new Factory(false);
    private static final HttpHeadersFactory TRAILERS = new Factory(true);

    /** In more lines than this, even a look-up goes through {@link FieldLines}, which indexes them if many follow. */
    private static final int MAX_SCANNED_LINES = 32;

    static {
        HeadersAccess.register(new Access());
    }

    private final boolean trailers;
    private final Fields received;

    /** Null until the lines are changed or walked: most decoded heads are only asked for a few names. */
    private @Nullable FieldLines lines;

    private Http1Headers(Fields received, boolean trailers) {
        this.received = received;
        this.trailers = trailers;
    }

    /** Makes empty headers, for the constructors of Netty's messages. */
    public static HttpHeadersFactory factory() {
        return HEADERS;
    }

    /** Makes empty trailers, which refuse Content-Length, Transfer-Encoding and Trailer as Netty's do. */
    public static HttpHeadersFactory trailersFactory() {
        return TRAILERS;
    }

    private FieldLines lines() {
        if (lines == null) {
            lines = new FieldLines(received);
        }
        return lines;
    }

    private int first(CharSequence name) {
        return lines == null && received.size() <= MAX_SCANNED_LINES
                ? StockNames.indexIn(received, name)
                : lines().next(name, -1);
    }

    /** What is unusual in any way goes through stock headers, so that it is converted or refused just as they would. */
    private void append(CharSequence name, Object value) {
        FieldLines target = lines();
        target.dropWaste();
        CharSequence text = usualText(value);
        if (text == null || name == null || trailers || !target.tryAdd(name, text)) {
            target.add(
                    name, Objects.requireNonNull(stockHeaders().add(name, value).get(name)));
        }
    }

    /** The short cut for most fields that are set: a known name that is new here, and a plain string. */
    private boolean tryAddFirst(CharSequence name, Object value) {
        SpelledName spelled = StockNames.spelled(name);
        return spelled != null && value instanceof String text && !trailers && lines().tryAddFirst(spelled, text);
    }

    private static @Nullable CharSequence usualText(Object value) {
        if (value instanceof String text) {
            return text;
        }
        if (value instanceof AsciiString text) {
            return text;
        }
        return value instanceof Integer || value instanceof Long ? value.toString() : null;
    }

    private HttpHeaders stockHeaders() {
        return (trailers ? DefaultHttpHeadersFactory.trailersFactory() : DefaultHttpHeadersFactory.headersFactory())
                .newHeaders();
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
        int index = first(name);
        if (index < 0) {
            return null;
        }
        return lines == null ? received.value(index) : lines.value(index);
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
        for (int index = first(name); index >= 0; index = lines().next(name, index)) {
            values.add(lines().value(index));
        }
        return HeaderViews.readOnly(values);
    }

    @Override
    public List<String> getAll(String name) {
        return getAll((CharSequence) name);
    }

    @Override
    @SuppressWarnings("MixedMutabilityReturnType") // As in stock headers.
    public List<Map.Entry<String, String>> entries() {
        if (isEmpty()) {
            return Collections.emptyList();
        }
        List<Map.Entry<String, String>> entries = new ArrayList<>(size());
        for (Map.Entry<String, String> entry : this) {
            entries.add(entry);
        }
        return entries;
    }

    @Override
    public boolean contains(CharSequence name) {
        return first(name) >= 0;
    }

    @Override
    public boolean contains(String name) {
        return contains((CharSequence) name);
    }

    @Override
    public boolean contains(CharSequence name, CharSequence value, boolean ignoreCase) {
        for (int index = first(name); index >= 0; index = lines().next(name, index)) {
            String candidate = lines().value(index);
            if (ignoreCase
                    ? AsciiString.contentEqualsIgnoreCase(candidate, value)
                    : AsciiString.contentEquals(candidate, value)) {
                return true;
            }
        }
        return false;
    }

    @Override
    public boolean contains(String name, String value, boolean ignoreCase) {
        return contains((CharSequence) name, (CharSequence) value, ignoreCase);
    }

    /** On the path of {@code HttpUtil.isKeepAlive}, so the usual case compares bytes in place. */
    @Override
    public boolean containsValue(CharSequence name, CharSequence value, boolean ignoreCase) {
        if (!ignoreCase || value.length() == 0 || (lines != null && !lines.hasOnlyStoredValues())) {
            return super.containsValue(name, value, ignoreCase);
        }
        KnownField known = lines == null ? StockNames.known(name) : null;
        return known != null ? received.hasToken(known, value) : lines().hasToken(name, value);
    }

    @SuppressWarnings("deprecation")
    @Override
    public Iterator<Map.Entry<String, String>> iterator() {
        return HeaderViews.stringEntries(lines());
    }

    @Override
    public Iterator<Map.Entry<CharSequence, CharSequence>> iteratorCharSequence() {
        return HeaderViews.charSequenceEntries(lines());
    }

    @Override
    public Iterator<String> valueStringIterator(CharSequence name) {
        return HeaderViews.values(lines(), name);
    }

    @Override
    public Set<String> names() {
        return HeaderViews.names(lines());
    }

    @Override
    public boolean isEmpty() {
        return size() == 0;
    }

    @Override
    public int size() {
        return lines == null ? received.size() : lines.size();
    }

    @Override
    public HttpHeaders add(CharSequence name, Object value) {
        append(name, value);
        return this;
    }

    @Override
    public HttpHeaders add(String name, Object value) {
        return add((CharSequence) name, value);
    }

    @Override
    public HttpHeaders add(CharSequence name, Iterable<?> values) {
        for (Object value : values) {
            append(name, value);
        }
        return this;
    }

    @Override
    public HttpHeaders add(String name, Iterable<?> values) {
        return add((CharSequence) name, values);
    }

    @Override
    public HttpHeaders addInt(CharSequence name, int value) {
        append(name, Integer.toString(value));
        return this;
    }

    @Override
    public HttpHeaders addShort(CharSequence name, short value) {
        append(name, Short.toString(value));
        return this;
    }

    @Override
    public HttpHeaders set(CharSequence name, Object value) {
        if (!tryAddFirst(name, value)) {
            // In this order, so that a value that is refused leaves the old one in place.
            append(name, value);
            lines().keepOnlyLast(name);
        }
        return this;
    }

    @Override
    public HttpHeaders set(String name, Object value) {
        return set((CharSequence) name, value);
    }

    @Override
    public HttpHeaders set(CharSequence name, Iterable<?> values) {
        // As with stock headers, the old values are gone even if one of the new is refused.
        // Refuses a bad name even if there are no values.
        stockHeaders().set(name, List.of());
        Objects.requireNonNull(values, "values");
        remove(name);
        for (Object value : values) {
            if (value == null) {
                break;
            }
            append(name, value);
        }
        return this;
    }

    @Override
    public HttpHeaders set(String name, Iterable<?> values) {
        return set((CharSequence) name, values);
    }

    @Override
    public HttpHeaders setInt(CharSequence name, int value) {
        return set(name, Integer.toString(value));
    }

    @Override
    public HttpHeaders setShort(CharSequence name, short value) {
        return set(name, Short.toString(value));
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
        if (lines != null || first(name) >= 0) {
            lines().remove(name);
        }
        return this;
    }

    @Override
    public HttpHeaders remove(String name) {
        return remove((CharSequence) name);
    }

    @Override
    public HttpHeaders clear() {
        lines().clear();
        return this;
    }

    @Override
    public HttpHeaders copy() {
        Http1Headers copy = new Http1Headers(received, trailers);
        copy.lines = lines == null ? null : lines.copy();
        return copy;
    }

    /** Stock headers equal only their own kind, so symmetry allows no more here. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Http1Headers headers && asStock().equals(headers.asStock());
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

    private static final class Access extends HeadersAccess {
        @Override
        public HttpHeaders received(Fields fields, boolean trailers) {
            return new Http1Headers(fields, trailers);
        }

        @Override
        @SuppressWarnings("ReferenceEquality")
        public boolean arrivedAndRemainsUnframed(Http1Headers headers) {
            FieldLines lines = headers.lines;
            return headers.received != BuiltFields.NONE
                    && ReceivedFraming.lacksFraming(headers.received)
                    && (lines == null
                            || !(lines.contains(KnownField.CONTENT_LENGTH)
                                    || lines.contains(KnownField.TRANSFER_ENCODING)));
        }

        @Override
        public void writeTo(Http1Headers headers, HeadWriter writer) {
            if (headers.lines == null) {
                HeadAccess.get().addLines(writer, headers.received, 0, headers.received.size());
            } else {
                headers.lines.writeTo(writer);
            }
        }

        @Override
        public @Nullable CharSequence view(Http1Headers headers, CharSequence name) {
            int index = headers.first(name);
            if (index < 0) {
                return null;
            }
            return headers.lines == null ? FieldLines.view(headers.received, index) : headers.lines.view(index);
        }

        @Override
        public boolean isRepeated(Http1Headers headers, CharSequence name) {
            int index = headers.first(name);
            return index >= 0 && headers.lines().next(name, index) >= 0;
        }
    }

    private record Factory(boolean trailers) implements HttpHeadersFactory {
        @Override
        public HttpHeaders newHeaders() {
            return new Http1Headers(BuiltFields.NONE, trailers);
        }

        @Override
        public HttpHeaders newEmptyHeaders() {
            return newHeaders();
        }
    }
}
