package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.get;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.NettyFeature;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.util.AsciiString;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Date;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The headers of a decoded request, against those that the stock decoder makes of the same bytes. */
class DecodedHeadersTest {
    private static final String REQUEST = get(
            "/",
            "X-Twice: one",
            "Connection: Keep-Alive , TE",
            "x-twice:  Two\t",
            "Content-Length: 0",
            "Empty:",
            "Accept: a",
            "Number: 70000",
            "ACCEPT: b,c",
            "Date: Sun, 06 Nov 1994 08:49:37 GMT",
            "Latin: caf\u00e9",
            "X^Y: 1");
    private static final List<String> NAMES = List.of(
            "host",
            "X-TWICE",
            "connection",
            "Content-Length",
            "empty",
            "accept",
            "number",
            "date",
            "latin",
            "x~y",
            "cookie",
            "absent",
            "bad name",
            "");
    private static final List<String> VALUES = List.of("a", "two", "Two", "te", "c", "", "CAF\u00c9", " a", "a\r\nb");

    static Stream<Named<Method>> methods() {
        return Stream.of(HttpHeaders.class.getDeclaredMethods())
                .filter(method -> Modifier.isPublic(method.getModifiers()) && !Modifier.isStatic(method.getModifiers()))
                .filter(method -> !method.getName().equals("toString"))
                .map(method -> Named.of(method.getName() + Arrays.toString(method.getParameterTypes()), method));
    }

    @ParameterizedTest
    @MethodSource("methods")
    void everyMethodAgreesBeforeAndAfterAChange(Method method) {
        assertAgreeBeforeAndAfterAChange(method, NAMES);
    }

    private static void assertAgreeBeforeAndAfterAChange(Method method, List<String> names) {
        for (List<Object> arguments : argumentLists(List.of(method.getParameterTypes()), names)) {
            assertAgree(arguments, headers -> invoke(method, headers, arguments));
            assertAgree(
                    arguments, headers -> invoke(method, headers.add("New", "1").remove("empty"), arguments));
        }
    }

    static Stream<Named<Function<HttpHeaders, Object>>> uses() {
        return Stream.of(
                Named.of("copy into stock by add", headers -> new DefaultHttpHeaders().add(headers)),
                Named.of("copy into stock by set", headers -> new DefaultHttpHeaders().set(headers)),
                Named.of("set to itself", headers -> headers.set(headers)),
                Named.of("add to itself", headers -> headers.add(headers)),
                Named.of(
                        "change a copy",
                        headers -> headers.copy().remove("host").add("B", "2")),
                Named.of("names ignore case", headers -> headers.names().contains("HOST")),
                Named.of(
                        "getAll is read-only",
                        headers -> headers.getAll("accept").add("d")),
                Named.of("toString", headers -> headers.toString().replaceFirst("^\\w+", "")),
                Named.of(
                        "names are AsciiString",
                        headers ->
                                headers.iteratorCharSequence().next().getKey().getClass()),
                Named.of(
                        "setValue writes through",
                        headers -> headers.iterator().next().setValue("b")),
                Named.of(
                        "so does the other",
                        headers -> headers.iteratorCharSequence().next().setValue("b")),
                Named.of("names are live", DecodedHeadersTest::namesTakenBeforeAChange),
                Named.of("remove while iterating", DecodedHeadersTest::removeByNameWhileIterating),
                Named.of("remove by iterator", headers -> removeFirst(headers.iterator())),
                Named.of("remove a value", headers -> removeFirst(headers.valueStringIterator("accept"))),
                Named.of("remove a sequence", headers -> removeFirst(headers.valueCharSequenceIterator("accept"))));
    }

    @ParameterizedTest
    @MethodSource("uses")
    void viewsAndCopiesAgree(Function<HttpHeaders, Object> use) {
        assertAgree("", use);
    }

    @Test
    void aCopyValidates() {
        NettyFeature.HEADER_COPIES_VALIDATE.assume();
        assertAgree("", headers -> headers.copy().add("a", "\n"));
    }

    @ParameterizedTest
    @MethodSource("methods")
    void everyMethodAgreesOnANameBeyondLatin1(Method method) {
        NettyFeature.WIDE_NAMES_ARE_REFUSED.assume();
        assertAgreeBeforeAndAfterAChange(method, List.of("\u0168ost"));
    }

    @Test
    void equalFieldsAreEqual() {
        HttpHeaders headers = decode(new Http1ServerCodec());

        assertThat((Object) headers)
                .isEqualTo(decode(new Http1ServerCodec()))
                .hasSameHashCodeAs(decode(new Http1ServerCodec()))
                .isNotEqualTo(decode(new Http1ServerCodec()).remove("host"));
    }

    private static void assertAgree(Object description, Function<HttpHeaders, Object> use) {
        assertThat(effect(use, decode(new Http1ServerCodec())))
                .as("%s", description)
                .isEqualTo(effect(use, decode(new HttpRequestDecoder())));
    }

    /** The result or the kind of exception, and the fields that are left. */
    private static List<String> effect(Function<HttpHeaders, Object> use, HttpHeaders headers) {
        String result;
        try {
            Object returned = use.apply(headers);
            result = headers == returned ? "this" : show(returned);
        } catch (RuntimeException e) {
            result = e.getClass().getName();
        }
        return List.of(result, show(headers));
    }

    private static String show(Object value) {
        if (value instanceof Iterable<?> iterable) {
            return show(iterable.iterator());
        }
        if (value instanceof Iterator<?> iterator) {
            List<String> items = new ArrayList<>();
            iterator.forEachRemaining(item -> items.add(show(item)));
            return items.toString();
        }
        return value instanceof Map.Entry<?, ?> entry ? entry.getKey() + "=" + entry.getValue() : String.valueOf(value);
    }

    private static List<List<Object>> argumentLists(List<Class<?>> types, List<String> names) {
        List<List<Object>> lists = List.of(List.of());
        for (Class<?> type : types) {
            List<?> samples = samples(type, lists.get(0).isEmpty() ? names : VALUES);
            lists = lists.stream()
                    .flatMap(list -> samples.stream()
                            .map(next -> Stream.<Object>concat(list.stream(), Stream.of(next))
                                    .toList()))
                    .toList();
        }
        return lists;
    }

    private static List<?> samples(Class<?> type, List<String> texts) {
        return switch (type.getSimpleName()) {
            case "String" -> texts;
            case "CharSequence" ->
                Stream.<Object>concat(texts.stream(), texts.stream().map(AsciiString::of))
                        .toList();
            case "Object" -> List.of("a", " a", "a\r\nb", 7, Date.from(Instant.EPOCH));
            case "Iterable" -> List.of(List.of(), List.of("a", 7), List.of("a", "\n"));
            case "HttpHeaders" -> List.of(new DefaultHttpHeaders().add("accept", "z"), decode(new Http1ServerCodec()));
            case "boolean" -> List.of(true, false);
            case "short" -> List.of((short) 7);
            case "int" -> List.of(7);
            case "long" -> List.of(7L);
            default -> throw new AssertionError("no samples of " + type);
        };
    }

    private static Object invoke(Method method, HttpHeaders headers, List<Object> arguments) {
        try {
            return method.invoke(headers, arguments.toArray());
        } catch (InvocationTargetException e) {
            return e.getCause().getClass();
        } catch (IllegalAccessException e) {
            throw new LinkageError(method.toString(), e);
        }
    }

    private static Object namesTakenBeforeAChange(HttpHeaders headers) {
        Set<String> names = headers.names();
        headers.add("Later", "1");
        return names;
    }

    private static Object removeByNameWhileIterating(HttpHeaders headers) {
        List<String> seen = new ArrayList<>();
        for (Map.Entry<String, String> field : headers) {
            seen.add(field.getKey());
            if (field.getKey().startsWith("C")) {
                headers.remove(field.getKey());
            }
        }
        return seen;
    }

    private static Object removeFirst(Iterator<?> iterator) {
        Object first = iterator.next();
        iterator.remove();
        return first;
    }

    private static HttpHeaders decode(ChannelHandler decoder) {
        EmbeddedChannel channel = new EmbeddedChannel(decoder);
        channel.writeInbound(Unpooled.wrappedBuffer(Bytes.of(REQUEST)));
        HttpRequest request = channel.readInbound();
        channel.finishAndReleaseAll();
        return request.headers();
    }
}
