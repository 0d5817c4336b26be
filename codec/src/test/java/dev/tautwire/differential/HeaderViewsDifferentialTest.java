package dev.tautwire.differential;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.tautwire.netty.Http1Headers;
import dev.tautwire.netty.Http1RequestDecoder;
import dev.tautwire.testing.Bytes;
import dev.tautwire.traffic.Rounds;
import io.netty.channel.ChannelHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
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
import org.junit.jupiter.params.provider.ValueSource;

/** The entries, iterators, lists and sets that our headers give out, against those of stock headers. */
class HeaderViewsDifferentialTest {
    private static final String HEAD = "GET / HTTP/1.1\r\nHost: h\r\nA: 1\r\nB: 2\r\nA: 1\r\na: 3\r\n\r\n";

    static Stream<Named<Function<HttpHeaders, Object>>> uses() {
        return Stream.of(
                Named.of("equal lines", headers -> new HashSet<>(headers.entries()).size()),
                Named.of(
                        "entry as a key",
                        headers -> Set.of(Map.entry("Host", "h")).contains(first(headers))),
                Named.of("sequence hash", headers -> firstSequence(headers).hashCode()),
                Named.of(
                        "equal sequences",
                        headers -> List.of(firstSequence(headers)).contains(firstSequence(headers))),
                Named.of("null value", headers -> first(headers).setValue(null)),
                Named.of("several entries of a line", HeaderViewsDifferentialTest::setThroughOneOfSeveral),
                Named.of("two value iterators", HeaderViewsDifferentialTest::removeThroughAnotherIterator),
                Named.of("walk over many edits", HeaderViewsDifferentialTest::walkOverManyEdits),
                Named.of("clear entries", headers -> headers.entries().removeIf(entry -> true)),
                Named.of(
                        "add to no entries",
                        headers -> headers.clear().entries().add(Map.entry("a", "b"))),
                Named.of("remove a name", headers -> headers.names().remove("A")),
                Named.of("filter names", headers -> headers.names().removeIf("B"::equals)),
                Named.of("retain names", headers -> headers.names().retainAll(Set.of("B"))),
                Named.of("add a name", headers -> headers.names().add("C")),
                Named.of("names as a key", headers -> new HashSet<>(List.of(headers.names(), headers.names())).size()),
                Named.of("filter no value", headers -> headers.getAll("a").removeIf(String::isEmpty)),
                Named.of("filter a value", headers -> headers.getAll("a").remove("3")),
                Named.of(
                        "no next value",
                        headers -> headers.valueCharSequenceIterator("c").next()));
    }

    @ParameterizedTest
    @MethodSource("uses")
    void aViewAnswersAsTheStockOneDoes(Function<HttpHeaders, Object> use) {
        assertThat(effect(use, decode(new Http1RequestDecoder())))
                .isEqualTo(effect(use, decode(new HttpRequestDecoder())));
    }

    /** Not compared with stock headers, since those of older Netty versions take any value. */
    @ParameterizedTest
    @ValueSource(strings = {"a\r\nAdmin: yes", "a\n", "a\rb", "a\0", " a"})
    void anEntryRefusesWhatAddRefuses(String value) {
        HttpHeaders headers = decode(new Http1RequestDecoder());

        assertThatIllegalArgumentException().isThrownBy(() -> first(headers).setValue(value));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> firstSequence(headers).setValue(value));
        assertThat(headers.get("host")).isEqualTo("h");
    }

    @Test
    void aValueCannotChangeAfterItsCheck() {
        HttpHeaders headers = decode(new Http1RequestDecoder());
        StringBuilder value = new StringBuilder("a");
        firstSequence(headers).setValue(value);

        value.append("\r\nAdmin: yes");

        assertThat(headers.get("host")).isEqualTo("a");
    }

    @Test
    void aKeptViewLetsGoOfLaterValues() {
        HttpHeaders headers = Http1Headers.factory().newHeaders().add("kept", "old");
        Map.Entry<String, String> kept = first(headers);
        setOften(headers);
        // A value that is not ASCII is kept as the string that it is.
        WeakReference<String> later =
                new WeakReference<>(headers.set("count", "\u00e9".repeat(9)).get("count"));
        setOften(headers);

        System.gc();

        assertThat(later.get()).isNull();
        kept.setValue("new");
        assertThat(headers.get("kept")).isEqualTo("new");
    }

    /** Long enough for names to be indexed and for removed lines to be dropped, several times over. */
    @Test
    void keptEntriesFollowTheirLinesThroughLongRunsOfEdits() {
        List<String> names = List.of("A", "b", "Accept", "Host", "Date", "X-1", "X-2", "X-3");
        Rounds.repeat(20, dice -> {
            boolean built = dice.oneIn(2);
            HttpHeaders ours = built ? Http1Headers.factory().newHeaders() : decode(new Http1RequestDecoder());
            HttpHeaders stock = built ? new DefaultHttpHeaders() : decode(new HttpRequestDecoder());
            List<Map.Entry<String, String>> ourEntries = new ArrayList<>();
            List<Map.Entry<String, String>> stockEntries = new ArrayList<>();
            for (int step = 0; step < 800; step++) {
                String name = dice.oneIn(40) ? "Rare-" + step : dice.pick(names);
                String value = (dice.oneIn(9) ? "\u00e9" : "") + step;
                int kind = dice.below(8);
                int pick = dice.below(1000);

                edit(ours, ourEntries, kind, name, value, pick);
                edit(stock, stockEntries, kind, name, value, pick);

                assertThat(ours.entries() + " " + ours.size() + ours.getAll(name))
                        .isEqualTo(stock.entries() + " " + stock.size() + stock.getAll(name));
            }
        });
    }

    private static void edit(
            HttpHeaders headers, List<Map.Entry<String, String>> kept, int kind, String name, String value, int pick) {
        if (kind == 0) {
            headers.remove(name);
        } else if (kind == 1 && !headers.isEmpty()) {
            kept.add(headers.entries().get(pick % headers.size()));
        } else if (kind == 2 && !kept.isEmpty()) {
            kept.get(pick % kept.size()).setValue(value);
        } else if (kind < 5) {
            headers.set(name, value);
        } else {
            headers.add(name, value);
        }
    }

    private static Object setThroughOneOfSeveral(HttpHeaders headers) {
        Map.Entry<String, String> unread = first(headers);
        Map.Entry<String, String> writer = first(headers);
        Map.Entry<CharSequence, CharSequence> sequence = firstSequence(headers);
        Iterator<String> values = headers.valueStringIterator("host");
        String old = writer.setValue("new");
        return Arrays.asList(old, writer, writer.getValue(), unread.getValue(), sequence.getValue(), values.next());
    }

    private static Object removeThroughAnotherIterator(HttpHeaders headers) {
        Iterator<String> reader = headers.add("a", "4").valueStringIterator("a");
        Iterator<String> remover = headers.valueStringIterator("a");
        remover.next();
        remover.next();
        remover.remove();
        List<String> seen = new ArrayList<>();
        reader.forEachRemaining(seen::add);
        return seen;
    }

    private static Object walkOverManyEdits(HttpHeaders headers) {
        List<String> seen = new ArrayList<>();
        for (Map.Entry<String, String> entry : headers.add("c", "5").add("d", "6")) {
            seen.add(entry.toString());
            if (!entry.getKey().equals("count")) {
                setOften(headers);
            }
        }
        return seen;
    }

    private static void setOften(HttpHeaders headers) {
        for (int count = 0; count < 300; count++) {
            headers.set("count", count);
        }
    }

    private static Map.Entry<String, String> first(HttpHeaders headers) {
        return headers.iteratorAsString().next();
    }

    private static Map.Entry<CharSequence, CharSequence> firstSequence(HttpHeaders headers) {
        return headers.iteratorCharSequence().next();
    }

    private static String effect(Function<HttpHeaders, Object> use, HttpHeaders headers) {
        try {
            return use.apply(headers) + " leaves " + headers.entries();
        } catch (RuntimeException refused) {
            return refused.getClass() + " leaves " + headers.entries();
        }
    }

    private static HttpHeaders decode(ChannelHandler decoder) {
        EmbeddedChannel channel = new EmbeddedChannel(decoder);
        channel.writeInbound(Bytes.buffer(HEAD));
        HttpRequest request = channel.readInbound();
        channel.finishAndReleaseAll();
        return request.headers();
    }
}
