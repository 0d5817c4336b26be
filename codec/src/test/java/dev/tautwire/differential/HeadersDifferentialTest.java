package dev.tautwire.differential;

import static io.netty.handler.codec.http.DefaultHttpHeadersFactory.headersFactory;
import static io.netty.handler.codec.http.DefaultHttpHeadersFactory.trailersFactory;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.netty.Http1Headers;
import dev.tautwire.netty.Http1RequestEncoder;
import dev.tautwire.netty.Http1ResponseEncoder;
import dev.tautwire.testing.Bytes;
import dev.tautwire.traffic.Dice;
import dev.tautwire.traffic.NettyReader;
import dev.tautwire.traffic.Parsed;
import dev.tautwire.traffic.Rounds;
import dev.tautwire.traffic.Tally;
import dev.tautwire.traffic.Traffic;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.Role;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.AsciiString;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Our headers and trailers, decoded or built, against the stock ones, under random sequences of every method. */
class HeadersDifferentialTest {
    private static final List<Method> METHODS = Stream.of(HttpHeaders.class.getDeclaredMethods())
            .filter(method -> Modifier.isPublic(method.getModifiers()) && !Modifier.isStatic(method.getModifiers()))
            .sorted(Comparator.comparing(Method::toString))
            .toList();
    private static final List<String> NAMES =
            List.of("Accept", "Cookie", "Connection", "Date", "X-A", "X-Longer-Than-A-Word", "X^", "X~", "Trailer");
    private static final List<String> BAD_NAMES = List.of("", "a b", "\u0141ccept", "Accep", "Host");
    private static final List<String> VALUES =
            List.of("a", "A", "a, b", "b ,a,", "", "7", "-70000", "caf\u00e9", "Sun, 06 Nov 1994 08:49:37 GMT");
    private static final List<String> BAD_VALUES = List.of(" a", "a\r\nb", "CAF\u00c9", "\u0161", "b", "b ");
    private static final List<String> IRREGULAR_LINES =
            List.of("X-B:b\r\n", "X-B: \tb \r\n", "X-B: b\r\n c\r\n", "X-B: b\n", "X-B:\r\n");
    private static final List<String> DECIDING_FIELDS = List.of(
            "Content-Length:3",
            "Content-Length:3, 3",
            "Content-Length:x",
            "Transfer-Encoding:chunked",
            "Connection:close",
            "Connection:keep-alive",
            "Host:b");

    @ParameterizedTest
    @EnumSource
    void anySequenceOfCallsGivesTheSameResults(Role sender) {
        Tally tally = new Tally();
        Rounds.repeat(800, dice -> {
            boolean trailers = dice.oneIn(4);
            String wire = message(dice, sender);
            HttpHeaders ours = decode(NettyReader.ours(sender, Http1Config.defaults()), wire, trailers);
            HttpHeaders stock = decode(NettyReader.stock(sender), wire, trailers);
            List<String> calls = new ArrayList<>(List.of(Traffic.escape(wire), trailers ? "trailers" : "headers"));
            // Enough look-ups make the headers index their names.
            for (int lookUps = dice.oneIn(3) ? 40 : 0; lookUps > 0; lookUps--) {
                String name = text(dice, true);
                assertThat(ours.getAll(name)).as("%s in %s", name, calls).isEqualTo(stock.getAll(name));
                assertThat(ours.getAll("X-Absent")).isEmpty();
            }
            for (int count = 0; count < 20; count++) {
                Method method = dice.pick(METHODS);
                compare(method, dice, ours, stock, calls);
                tally.count(method.toString());
                if (dice.oneIn(20)) {
                    ours = ours.copy();
                    stock = stock.copy();
                }
            }
        });
        tally.assertEachAtLeast(100, METHODS.stream().map(Method::toString).toArray(String[]::new));
    }

    @ParameterizedTest(name = "trailers: {0}")
    @ValueSource(booleans = {false, true})
    void soDoHeadersThatAreBuilt(boolean trailers) {
        Rounds.repeat(300, dice -> {
            HttpHeaders ours = (trailers ? Http1Headers.trailersFactory() : Http1Headers.factory()).newHeaders();
            HttpHeaders stock = (trailers ? trailersFactory() : headersFactory()).newHeaders();
            List<String> calls = new ArrayList<>();
            for (int count = dice.oneIn(50) ? 900 : 50; count > 0; count--) {
                compare(dice.pick(METHODS), dice, ours, stock, calls);
                if (dice.oneIn(20)) {
                    ours = ours.copy();
                    stock = stock.copy();
                }
            }
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"Host", "X-A", "X-B"})
    void aFieldThatIsSetDuringAWalkIsMetAsOftenAsInStockHeaders(String name) {
        String wire = "GET / HTTP/1.1\r\nHost: a\r\nX-A: b\r\nX-B: c\r\n\r\n";
        HttpHeaders stock = decode(NettyReader.stock(Role.CLIENT), wire, false);
        HttpHeaders decoded = decode(NettyReader.ours(Role.CLIENT, Http1Config.defaults()), wire, false);
        HttpHeaders built = Http1Headers.factory().newHeaders().add(stock);

        String expected = prefixWhileWalking(stock, name);

        assertThat(prefixWhileWalking(decoded, name)).isEqualTo(expected);
        assertThat(prefixWhileWalking(built, name)).isEqualTo(expected);
    }

    private static String prefixWhileWalking(HttpHeaders headers, String name) {
        headers.forEach(field -> {
            if (field.getKey().equals(name)) {
                headers.set(name, "/" + field.getValue());
            }
        });
        return headers.get(name);
    }

    /** Whether lines are copied or encoded one by one, the peer reads the same fields, or the write fails. */
    @ParameterizedTest
    @EnumSource
    void afterAnyEditsTheyAreSentAsStockHeadersWouldBe(Role sender) {
        Tally tally = new Tally();
        Rounds.repeat(1500, dice -> {
            String wire = message(dice, sender);
            if (dice.oneIn(4)) {
                wire = wire.replaceFirst("\r\n", "\r\n" + dice.pick(IRREGULAR_LINES));
            }
            Http1Config lenient = Http1Config.builder()
                    .requestLeniencies(Leniency.FOLDED_LINES, Leniency.BARE_LF)
                    .build();
            HttpHeaders headers = dice.oneIn(4)
                    ? Http1Headers.factory().newHeaders().add("Host", "a")
                    : decode(NettyReader.ours(sender, lenient), wire, false);
            for (int edits = dice.below(8); edits > 0; edits--) {
                Method method = dice.pick(METHODS);
                call(method, headers, arguments(method, dice), dice.below(8));
            }
            for (int edits = dice.below(3); edits > 0; edits--) {
                String[] field = dice.pick(DECIDING_FIELDS).split(":", -1);
                headers.add(field[0], field[1]);
            }

            String copied = send(sender, headers);

            assertThat(copied)
                    .isEqualTo(send(
                            sender,
                            headersFactory().withValidation(false).newHeaders().add(headers)));
            tally.count(copied.startsWith("refused") ? "refused" : "sent");
        });
        tally.assertEachAtLeast(30, "sent", "refused");
    }

    private static String send(Role sender, HttpHeaders headers) {
        EmbeddedChannel channel =
                new EmbeddedChannel(sender == Role.CLIENT ? new Http1RequestEncoder() : new Http1ResponseEncoder());
        ChannelFuture written = channel.writeAndFlush(
                sender == Role.CLIENT
                        ? new DefaultHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.POST, "/", headers)
                        : new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK, headers));
        String sent = written.isSuccess() ? Bytes.consume(channel.readOutbound()) : "refused: " + written.cause();
        channel.finishAndReleaseAll();
        // Blanks at the end of a line are no part of its value.
        return sent.replaceAll("[ \t]+\r\n", "\r\n");
    }

    private static Object[] arguments(Method method, Dice dice) {
        Object[] arguments = new Object[method.getParameterCount()];
        Arrays.setAll(arguments, index -> argument(dice, method.getParameterTypes()[index], index == 0));
        return arguments;
    }

    private static void compare(Method method, Dice dice, HttpHeaders ours, HttpHeaders stock, List<String> calls) {
        Object[] arguments = arguments(method, dice);
        int use = dice.below(8);
        calls.add(method.getName() + Traffic.escape(Arrays.toString(arguments)) + " use " + use);

        assertThat(call(method, ours, arguments, use)).as("%s", calls).isEqualTo(call(method, stock, arguments, use));
        assertThat(Parsed.copyOf(ours)).as("%s", calls).isEqualTo(Parsed.copyOf(stock));
    }

    private static String message(Dice dice, Role sender) {
        return (sender == Role.CLIENT ? "POST / HTTP/1.1\r\nHost: a\r\n" : "HTTP/1.1 200 OK\r\n")
                + lines(dice) + "Transfer-Encoding: chunked\r\n\r\n0\r\nX-A: a\r\n"
                + lines(dice).replaceAll("(?im)^(connection|trailer):.*\r\n", "") + "\r\n";
    }

    private static String lines(Dice dice) {
        return Stream.generate(() -> dice.anyCase(dice.pick(NAMES)) + ": " + dice.pick(VALUES) + "\r\n")
                .limit(dice.below(dice.oneIn(10) ? 80 : 10))
                .collect(Collectors.joining());
    }

    private static HttpHeaders decode(ChannelHandler codec, String wire, boolean trailers) {
        EmbeddedChannel channel = new EmbeddedChannel(codec);
        if (wire.startsWith("HTTP")) {
            channel.writeOutbound(
                    new DefaultFullHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.GET, "/", Unpooled.EMPTY_BUFFER));
        }
        channel.writeInbound(Unpooled.wrappedBuffer(Bytes.of(wire)));
        HttpMessage head = channel.readInbound();
        LastHttpContent last = channel.readInbound();
        channel.finishAndReleaseAll();
        return trailers ? last.trailingHeaders() : head.headers();
    }

    private static Object argument(Dice dice, Class<?> type, boolean isName) {
        if (type == HttpHeaders.class) {
            return new DefaultHttpHeaders()
                    .add(dice.pick(NAMES), dice.pick(VALUES))
                    .add(dice.pick(NAMES), "2");
        } else if (type == Iterable.class) {
            return Stream.generate(() -> text(dice, false)).limit(dice.below(3)).toList();
        } else if (type == boolean.class) {
            return dice.oneIn(2);
        } else if (type.isPrimitive()) {
            // Reflection widens it to each of the numeric types.
            return (short) dice.below(100);
        } else if (type == Object.class && dice.oneIn(4)) {
            return dice.below(100);
        }
        String text = text(dice, isName);
        return (type == String.class || dice.oneIn(2))
                ? text
                : new AsciiString("--" + text).subSequence(2, 2 + text.length(), false);
    }

    private static String text(Dice dice, boolean isName) {
        if (dice.oneIn(8)) {
            return dice.pick(isName ? BAD_NAMES : BAD_VALUES);
        }
        return isName ? dice.anyCase(dice.pick(NAMES)) : dice.pick(VALUES);
    }

    private static String call(Method method, HttpHeaders headers, Object[] arguments, int use) {
        try {
            Object result = method.invoke(headers, arguments);
            if (result instanceof Set<?> names) {
                // Stock headers list a name twice if it was given both as a String and as an AsciiString.
                return names.stream().map(Object::toString).distinct().toList().toString();
            }
            return (result instanceof Iterator<?> iterator ? walk(iterator, use) : String.valueOf(result))
                    .replace(headers.getClass().getSimpleName(), "");
        } catch (InvocationTargetException refused) {
            return refused.getCause().getClass().getName();
        } catch (IllegalAccessException e) {
            throw new LinkageError(method.toString(), e);
        }
    }

    /** Lists the elements, and changes or removes one of them on the way. */
    @SuppressWarnings("unchecked")
    private static String walk(Iterator<?> iterator, int changedPosition) {
        List<String> seen = new ArrayList<>();
        while (iterator.hasNext()) {
            Object element = iterator.next();
            seen.add(element.toString());
            if (seen.size() == changedPosition && element instanceof Map.Entry<?, ?> entry) {
                seen.add("was " + ((Map.Entry<?, CharSequence>) entry).setValue("b, c"));
            } else if (seen.size() == 1 && changedPosition < 3 && element instanceof CharSequence) {
                // Only the first: removing a later value makes stock headers lose other names of its hash bucket.
                iterator.remove();
            }
        }
        return seen.toString();
    }

    @Test
    void viewsStillEditTheirLinesAfterManyOtherChanges() {
        for (HttpHeaders headers :
                List.of(new DefaultHttpHeaders(), Http1Headers.factory().newHeaders())) {
            headers.add("count", 0).add("kept", "old").add("dropped", "old");
            Map.Entry<CharSequence, CharSequence> kept = secondOf(headers.iteratorCharSequence());
            Iterator<String> dropped = headers.valueStringIterator("dropped");
            dropped.next();
            for (int count = 1; count <= 500; count++) {
                headers.set("count", count);
            }

            kept.setValue("new");
            dropped.remove();

            assertThat(headers.entries()).map(Object::toString).containsExactly("kept=new", "count=500");
        }
    }

    private static <T> T secondOf(Iterator<T> items) {
        items.next();
        return items.next();
    }
}
