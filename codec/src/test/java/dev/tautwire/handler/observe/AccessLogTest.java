package dev.tautwire.handler.observe;

import static dev.tautwire.handler.internal.FakeConnection.CHUNKED_POST;
import static dev.tautwire.handler.internal.FakeConnection.MALFORMED;
import static dev.tautwire.handler.internal.FakeConnection.codec;
import static dev.tautwire.handler.internal.FakeConnection.fieldValues;
import static dev.tautwire.handler.internal.FakeConnection.full;
import static dev.tautwire.handler.internal.FakeConnection.get;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tautwire.handler.caller.ForwardedHandler;
import dev.tautwire.handler.caller.RequestIdHandler;
import dev.tautwire.handler.caller.TrustedProxies;
import dev.tautwire.handler.internal.FakeConnection;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(30)
class AccessLogTest {
    private static final TrustedProxies PROXIES = TrustedProxies.of("10.0.0.0/8");
    private static final String AWKWARD = "a\"b\\c\td\u009bé";

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();

    @Test
    void textIsTheCombinedFormatAndMore() {
        try (var log = AccessLog.start(AccessLog.Format.TEXT, out);
                var connection = connect(log)) {
            connection.receive(
                    get("/a?b=\"", "X-Forwarded-For: 203.0.113.9", "X-Request-ID: one", "User-Agent: " + AWKWARD));
            connection.write(full(200, "hello"));
            connection.receive(get("/gone", "X-Request-ID: two", "Referer: r"));
        }
        assertThat(lines().stream()
                        .map(line -> line.replaceFirst("\\[\\d\\d/\\w{3}/\\d{4}(:\\d\\d){3} \\+0000]", "[T]")
                                .replaceFirst("_ms=\\d+\\.\\d{3}", "_ms=D")))
                .containsExactly(
                        "203.0.113.9 - - [T] \"GET /a?b=\\x22 HTTP/1.1\" 200 5 \"-\" \"a\\x22b\\x5cc\\x09d\\x9b\\xe9\" request_id=\"one\" duration_ms=D",
                        "10.0.0.1 - - [T] \"GET /gone HTTP/1.1\" 499 0 \"r\" \"-\" request_id=\"two\" duration_ms=D cut_off=true");
    }

    @Test
    void jsonGivesBackWhatThePeerSent() throws IOException {
        try (var log = AccessLog.start(AccessLog.Format.JSON, out);
                var connection = connect(log)) {
            connection.receive(get("/\"}", "X-Forwarded-Proto: https", "X-Request-ID: one", "User-Agent: " + AWKWARD));
            connection.write(full(201, "hello"));
        }
        JsonNode line = json(0);
        assertThat(lines().get(0)).matches("[ -~]+");
        assertThat(Instant.parse(line.get("time").asText())).isAfter(Instant.EPOCH);
        assertThat(line.get("duration_ms").isNumber()).isTrue();
        assertThat(Stream.of(
                                "client",
                                "scheme",
                                "host",
                                "method",
                                "target",
                                "version",
                                "status",
                                "bytes",
                                "user_agent",
                                "request_id",
                                "cut_off")
                        .map(name -> line.get(name).asText()))
                .containsExactly(
                        "10.0.0.1", "https", "a", "GET", "/\"}", "HTTP/1.1", "201", "5", AWKWARD, "one", "false");
    }

    @Test
    void aRefusalIsLoggedWithItsReasonAndIdButAHealthCheckIsNot() throws IOException {
        String output;
        try (var log = AccessLog.start(AccessLog.Format.JSON, out);
                var connection = connect(log)) {
            connection.receive(get("/health") + MALFORMED);
            output = connection.sent();
        }
        assertThat(lines()).hasSize(1);
        assertThat(json(0).get("status").intValue()).isEqualTo(400);
        assertThat(json(0).get("reason").asText()).isEqualTo("missing Host");
        assertThat(json(0).get("target").asText()).isEqualTo("/");
        assertThat(json(0).get("request_id").asText())
                .isEqualTo(fieldValues("x-request-id", output).get(1));
    }

    @Test
    void aBodyThatIsDeclaredTooLargeIsLoggedWithItsCallerAndId() {
        Http1ServerCodec codec =
                new Http1ServerCodec(Http1Config.builder().maxBodySize(4).build());
        try (var log = AccessLog.start(AccessLog.Format.TEXT, out);
                var connection = connect(log, codec)) {
            connection.receive(get("/big", "X-Forwarded-For: 203.0.113.9", "X-Request-ID: one", "Content-Length: 5"));
            assertThat(fieldValues("x-request-id", connection.sent())).containsExactly("one");
        }
        assertThat(lines())
                .singleElement()
                .asString()
                .startsWith("203.0.113.9 ")
                .contains("\"GET /big HTTP/1.1\" 413", "request_id=\"one\"");
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET / HTTP/1.1\r\nX-Forwarded-For: 192.0.2.6\r\nBad Name: a\r\n", "GET /\0 HTTP/1.1\r\n"})
    void halfAMalformedHeadIsBlamedOnThePeerWhateverItClaims(String head) {
        try (var log = AccessLog.start(AccessLog.Format.TEXT, out);
                var connection = connect(log)) {
            connection.receive(head);
        }
        assertThat(lines()).singleElement().asString().startsWith("10.0.0.1 ").contains("\" 400 ", "reason=\"invalid ");
    }

    @Test
    void aFaultInABodyThatWasAlreadyAnsweredGetsASecondLine() {
        try (var log = AccessLog.start(AccessLog.Format.TEXT, out);
                var connection = connect(log)) {
            connection.receive(CHUNKED_POST);
            connection.write(full(404, ""));
            connection.receive("zz\r\n");
        }
        assertThat(lines()).hasSize(2).last().asString().contains("/up").endsWith("reason=\"invalid chunk size\"");
    }

    @Test
    void clipsLongText() throws IOException {
        String huge = "x".repeat(9000);
        try (var log = AccessLog.start(AccessLog.Format.JSON, out);
                var connection = connect(log)) {
            connection.receive(get("/" + huge, "User-Agent: " + huge, "Referer: " + huge, "X-Forwarded-Host: " + huge));
        }
        assertThat(json(0).get("target").asText()).hasSize(2051).endsWith("...");
        assertThat(lines().get(0)).hasSizeLessThan(4096);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "plain text of some length", "only a \" quote", "only a \\ backslash", "only \u00e9", "a\tb"
            })
    void aValueIsTheSameFromASmallHeadAndALargeOne(String value) throws IOException {
        try (var log = AccessLog.start(AccessLog.Format.JSON, out);
                var connection = connect(log)) {
            connection.receive(get("/", "User-Agent: " + value));
            connection.write(full(200, ""));
            connection.receive(get("/", "User-Agent: " + value, "Cookie: " + "c".repeat(3000)));
        }
        assertThat(lines()).allMatch(line -> line.matches("[ -~]+"));
        assertThat(json(0).get("user_agent").asText()).isEqualTo(value);
        assertThat(json(1).get("user_agent").asText()).isEqualTo(value);
    }

    @Test
    void aFoldedValueIsLoggedUnfolded() throws IOException {
        Http1ServerCodec codec = new Http1ServerCodec(
                Http1Config.builder().requestLeniencies(Leniency.FOLDED_LINES).build());
        try (var log = AccessLog.start(AccessLog.Format.JSON, out);
                var connection = connect(log, codec)) {
            connection.receive(get("/", "User-Agent: a\r\n  b"));
        }
        assertThat(json(0).get("user_agent").asText()).isEqualTo("a b");
    }

    @Test
    void aLineThatWaitedHasTheTimeOfItsExchange() throws InterruptedException, IOException {
        StalledStream stream = new StalledStream();
        Instant before;
        Instant after;
        try (var log = AccessLog.start(AccessLog.Format.JSON, stream)) {
            exchange(log, 1);
            stream.entered.await();
            before = Instant.now();
            exchange(log, 1);
            after = Instant.now();
            Thread.sleep(100);
            stream.released.countDown();
        }
        assertThat(Instant.parse(json(1).get("time").asText())).isBetween(before.minusMillis(20), after.plusMillis(20));
    }

    @Test
    void writesWithoutBeingClosed() throws InterruptedException {
        StalledStream stream = new StalledStream();
        stream.released.countDown();
        try (var log = AccessLog.start(AccessLog.Format.TEXT, stream)) {
            Thread.sleep(20); // Lets the writer fall idle, so that it has to be woken.
            exchange(log, 1);
            assertThat(stream.entered.await(5, TimeUnit.SECONDS)).isTrue();
        }
    }

    @Test
    void aStalledStreamCostsLinesAndHoldsUpNoConnection() throws InterruptedException {
        StalledStream stream = new StalledStream();
        try (var log = AccessLog.start(AccessLog.Format.TEXT, stream, 4)) {
            exchange(log, 1);
            stream.entered.await();
            exchange(log, 10);
            assertThat(log.dropped()).isEqualTo(6);
            stream.released.countDown();
        }
        assertThat(lines()).hasSize(5);
    }

    @Test
    void linesFromManyThreadsAreAllWrittenByTheClose() {
        try (var log = AccessLog.start(AccessLog.Format.TEXT, out)) {
            IntStream.range(0, 4).parallel().forEach(thread -> exchange(log, 150));
        }
        assertThat(lines()).hasSize(600).doesNotHaveDuplicates().allMatch(line -> line.startsWith("10.0.0.1 - - ["));
    }

    static List<OutputStream> brokenStreams() throws IOException {
        OutputStream closed = OutputStream.nullOutputStream();
        closed.close();
        return List.of(closed, new PrintStream(closed));
    }

    @ParameterizedTest
    @MethodSource("brokenStreams")
    void countsLinesLostToABrokenStreamOrAfterTheClose(OutputStream stream) {
        AccessLog log = AccessLog.start(AccessLog.Format.TEXT, stream);
        exchange(log, 3);
        log.close();
        exchange(log, 2);
        assertThat(log.dropped()).isEqualTo(5);
    }

    private static void exchange(AccessLog log, int times) {
        try (var connection = connect(log)) {
            for (int i = 0; i < times; i++) {
                connection.receive(get("/"));
                connection.write(full(200, ""));
            }
        }
    }

    private static FakeConnection connect(AccessLog log) {
        return connect(log, codec());
    }

    private static FakeConnection connect(AccessLog log, Http1ServerCodec codec) {
        return new FakeConnection(
                "10.0.0.1",
                codec,
                new ForwardedHandler(PROXIES),
                new RequestIdHandler(PROXIES),
                ServerListeners.of(log).newHandler(),
                new HealthCheck("/health", () -> 1).newHandler());
    }

    private List<String> lines() {
        return Bytes.text(out.toByteArray()).lines().toList();
    }

    private JsonNode json(int line) throws IOException {
        return new ObjectMapper().readTree(lines().get(line));
    }

    private final class StalledStream extends OutputStream {
        final CountDownLatch entered = new CountDownLatch(1);
        final CountDownLatch released = new CountDownLatch(1);

        @Override
        public void write(int b) throws IOException {
            write(new byte[] {(byte) b}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            entered.countDown();
            try {
                released.await();
            } catch (InterruptedException e) {
                throw new InterruptedIOException();
            }
            out.write(bytes, offset, length);
        }
    }
}
