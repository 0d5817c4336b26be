package dev.tautwire.handler.observe;

import static dev.tautwire.handler.internal.FakeConnection.CHUNKED_POST;
import static dev.tautwire.handler.internal.FakeConnection.fieldValues;
import static dev.tautwire.handler.internal.FakeConnection.full;
import static dev.tautwire.handler.internal.FakeConnection.get;
import static dev.tautwire.handler.internal.FakeConnection.head;
import static dev.tautwire.handler.internal.FakeConnection.invalid;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tautwire.handler.caller.Caller;
import dev.tautwire.handler.caller.ForwardedHandler;
import dev.tautwire.handler.caller.RequestId;
import dev.tautwire.handler.caller.RequestIdHandler;
import dev.tautwire.handler.caller.TrustedProxies;
import dev.tautwire.handler.internal.FakeConnection;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.netty.ViolationReport;
import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.RemoteProtocolException;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.util.ReferenceCountUtil;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What listeners, meters and both log formats are told of refusals, reports and failed writes. */
class ObservedFaultsTest {
    private static final TrustedProxies PROXIES = TrustedProxies.of("10.0.0.0/8");
    private static final String PROXY = "10.0.0.1";
    private static final String KNOWN = "X-Forwarded-For: 203.0.113.9\r\nX-Request-ID: lb-1\r\nUser-Agent: Till\r\n";
    private static final String WHO = " 203.0.113.9 lb-1 Till";
    private static final String NO_HOST = "GET /old HTTP/1.1\r\n" + KNOWN + "\r\n";
    private static final String BAD_FIELD = "X-Device: se\1cret\r\n";

    private enum Setup {
        DEFAULTS(Http1Config.defaults()),
        PRESET(Http1Config.stockCompatible()),
        REPORTING(Http1Config.reportOnly()),
        INSTALLED(Http1Config.reportOnly());

        @SuppressWarnings("ImmutableEnumChecker")
        final Http1Config config;

        Setup(Http1Config config) {
            this.config = config;
        }
    }

    private final ByteArrayOutputStream textOut = new ByteArrayOutputStream();
    private final ByteArrayOutputStream jsonOut = new ByteArrayOutputStream();
    private final AccessLog textLog = AccessLog.start(AccessLog.Format.TEXT, textOut);
    private final AccessLog jsonLog = AccessLog.start(AccessLog.Format.JSON, jsonOut);
    private final MeterRegistry registry = new SimpleMeterRegistry();
    private final List<String> calls = new ArrayList<>();
    private final List<Throwable> causes = new ArrayList<>();
    private FakeConnection connection;

    @AfterEach
    void finish() {
        connection.close();
        textLog.close();
        jsonLog.close();
    }

    @ParameterizedTest
    @EnumSource
    void aCleanLineHasNoKeyForFaults(Setup setup) {
        connect(setup, PROXY);
        connection.receive(get("/"));
        connection.write(sized(200));

        assertThat(text()).singleElement().asString().matches(".* duration_ms=[\\d.]+");
        assertThat(lines(jsonOut)).singleElement().asString().endsWith(",\"reason\":null,\"cut_off\":false}");
        assertThat(calls).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void aRefusalNamesItsClientAndFieldOnce(Setup setup) throws IOException {
        connect(setup, PROXY);
        connection.receive(
                "GET /pay HTTP/1.1\r\nHost: a\r\nX-Forwarded-For: 192.0.2.66\r\n" + BAD_FIELD + KNOWN + "\r\n");
        connection.write(sized(400));

        assertThat(fieldValues("x-request-id", connection.sent())).containsExactly("lb-1");
        assertThat(text())
                .singleElement()
                .asString()
                .startsWith("203.0.113.9 ")
                .contains("\"GET /pay HTTP/1.1\" 400", "\"Till\" request_id=\"lb-1\"", " field=\"X-Device\"")
                .doesNotContain("cret");
        assertThat(json(0).get("field").asText()).isEqualTo("X-Device");
        assertThat(json(0).get("reason").isTextual()).isTrue();
        assertThat(calls).containsOnlyOnce("refused INVALID_FIELD_VALUE /pay" + WHO);
        assertThat(count("tautwire.refusals", "reason", "invalid_field_value")).isOne();
        assertThat(registry.get("tautwire.requests.active").gauge().value()).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void soDoesOneOfTheRequestLine(Setup setup) {
        connect(setup, PROXY);
        connection.receive("G\"T / HTTP/1.1\r\nHost: a\r\n" + KNOWN + "\r\n");
        connection.write(sized(400));

        assertThat(fieldValues("x-request-id", connection.sent())).containsExactly("lb-1");
        assertThat(calls)
                .filteredOn(call -> call.startsWith("refused"))
                .singleElement()
                .asString()
                .endsWith(WHO);
    }

    @ParameterizedTest
    @EnumSource
    void forwardedFieldsOfHalfAHeadAreNotBelieved(Setup setup) {
        connect(setup, PROXY);
        connection.receive("GET / HTTP/1.1\r\nHost: a\r\nX-Forwarded-For: 192.0.2.66\r\n" + BAD_FIELD);
        connection.write(sized(400));

        assertThat(text()).singleElement().asString().startsWith(PROXY + ' ');
    }

    @ParameterizedTest
    @EnumSource
    void anUntrustedPeerNamesNeitherClientNorId(Setup setup) {
        connect(setup, "192.0.2.6");
        connection.receive("GET / HTTP/1.1\r\nHost: a\r\n" + KNOWN + BAD_FIELD + "\r\n");
        connection.write(sized(400));

        String id = fieldValues("x-request-id", connection.sent()).get(0);
        assertThat(id).hasSize(32);
        assertThat(text()).singleElement().asString().startsWith("192.0.2.6 ").contains(id, "Till");
    }

    @Test
    void anUntrustedPeersForwardedFieldsAreStrippedFromARefusal() {
        connect(Setup.DEFAULTS, "192.0.2.6");
        List<String> names = new ArrayList<>();
        connection.channel.pipeline().addLast(new ChannelInboundHandlerAdapter() {
            @Override
            public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
                if (event instanceof RefusalEvent refusal) {
                    names.addAll(refusal.fields().names());
                }
            }
        });
        connection.receive(NO_HOST);

        assertThat(names).contains("User-Agent").doesNotContain("X-Forwarded-For");
    }

    @Test
    void theApplicationFindsTheCallerOfAFailedHead() {
        connect(Setup.PRESET, PROXY);
        connection.receive("GET / HTTP/1.1\r\nX-Forwarded-For: 192.0.2.66\r\nA: b\r\n" + BAD_FIELD + KNOWN + "\r\n");

        HttpRequest failed = connection.requests.get(0);
        assertThat(failed.headers().contains("x-forwarded-for")).isFalse();
        assertThat(Caller.of(connection.channel, failed).client()).isEqualTo("203.0.113.9");
        assertThat(RequestId.of(failed)).isEqualTo("lb-1");
    }

    @Test
    void forwardedFieldsOfTheStockCodecsFailedHeadAreNotBelieved() {
        connection = new FakeConnection(PROXY, new HttpServerCodec(), new ForwardedHandler(PROXIES));
        connection.receive("GET / HTTP/1.1\r\nX-Forwarded-For: 192.0.2.66\r\nA: b\r\nBad Name: c\r\n" + KNOWN + "\r\n");

        assertThat(Caller.of(connection.channel, connection.requests.get(0)).client())
                .isEqualTo(PROXY);
    }

    @ParameterizedTest
    @EnumSource
    void aFailedBodyCountsOnce(Setup setup) {
        connect(setup, PROXY);
        connection.receive(CHUNKED_POST + "zz\r\n");
        connection.write(sized(400));

        assertThat(text()).singleElement().asString().contains("\" 400 ", "reason=\"invalid chunk size\"");
        assertThat(count("tautwire.refusals", "reason", "invalid_chunk_size")).isOne();
    }

    @ParameterizedTest
    @EnumSource
    void aBodyThatFailsAfterItsAnswerGetsOneMoreLine(Setup setup) {
        connect(setup, PROXY);
        connection.receive(CHUNKED_POST);
        connection.write(sized(404));
        connection.receive("zz\r\n");

        assertThat(text()).hasSize(2).last().asString().contains("reason=\"invalid chunk size\"");
    }

    @ParameterizedTest
    @EnumSource(names = {"REPORTING", "INSTALLED"})
    void aReportOfAHeadIsACallAMeterAndAKey(Setup setup) throws IOException {
        connect(setup, PROXY);
        connection.receive(get("/1") + NO_HOST + get("/3"));
        connection.write(sized(200), sized(200), sized(200));

        assertThat(calls).containsExactly("reported MISSING_HOST /old" + WHO);
        assertThat(count(
                        "tautwire.violations",
                        "rule",
                        "missing_host",
                        "setting",
                        "validateHost=false",
                        "direction",
                        "received"))
                .isOne();
        assertThat(text().stream().map(line -> line.contains("violations"))).containsExactly(false, true, false);
        assertThat(text().get(1))
                .endsWith(" violations=\"received MISSING_HOST in Host, allowed by validateHost=false\"");
        assertThat(json(1).get("violations"))
                .hasToString("[{\"rule\":\"MISSING_HOST\",\"direction\":\"received\",\"field\":\"Host\","
                        + "\"setting\":\"validateHost=false\"}]");
    }

    @Test
    void oneLineHasEveryReportOfItsExchange() throws IOException {
        connect(Setup.REPORTING, PROXY);
        connection.receive("GET  / HTTP/1.1\r\n\r\n");
        connection.write(invalid());

        assertThat(json(0).get("violations").findValuesAsText("direction"))
                .containsExactly("received", "received", "sent");
        assertThat(text().get(0)).contains("SPACES_IN_REQUEST_LINE; received MISSING_HOST", "; sent BODY_LONGER");
    }

    @Test
    void aReportFindsAnAggregatedRequest() {
        connect(Setup.REPORTING, PROXY, new HttpObjectAggregator(100));
        connection.receive(NO_HOST);
        connection.write(sized(200));

        assertThat(text()).singleElement().asString().contains("\" 200 ", "MISSING_HOST");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aReportOfAResponseIsOnItsLineEvenIfTheWriteWasHeld(boolean held) {
        connect(Setup.REPORTING, PROXY, held ? new Holding() : new ChannelInboundHandlerAdapter());
        connection.receive(get("/1") + "GET /2 HTTP/1.1\r\nHost: a\r\n" + KNOWN + "\r\n" + get("/3"));
        connection.write(sized(200), invalid(), sized(200));

        assertThat(calls).containsExactly("reported BODY_LONGER_THAN_DECLARED /2" + WHO);
        assertThat(text().stream().map(line -> line.contains("violations"))).containsExactly(false, true, false);
        assertThat(count("tautwire.violations", "setting", "manageFraming=false", "direction", "sent"))
                .isOne();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aReportOfABodyIsLoggedEvenAfterTheAnswer(boolean answered) {
        connect(Setup.REPORTING, PROXY);
        connection.receive(CHUNKED_POST);
        if (answered) {
            connection.write(sized(200));
        }
        connection.receive("0\r\nA: b\r\n c\r\n\r\n");
        if (!answered) {
            connection.write(sized(200));
        }

        assertThat(text()).hasSize(answered ? 2 : 1).last().asString().contains("/up", "allowed by FOLDED_LINES");
    }

    @Test
    void aHealthCheckThatTheDefaultsWouldRefuseIsLogged() {
        connect(Setup.REPORTING, PROXY);
        connection.receive(get("/health") + "GET /health HTTP/1.1\r\n\r\n");

        assertThat(text()).singleElement().asString().contains("/health", "MISSING_HOST");
    }

    @Test
    void aReportWithoutARequestIsNotLost() {
        connect(Setup.REPORTING, PROXY);
        connection.receive("GET / HT");
        connection.channel.pipeline().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);

        assertThat(text()).singleElement().asString().startsWith(PROXY + ' ').contains("received INCOMPLETE_HEAD");
    }

    @Test
    void reportsOfRequestsThatNeverReachTheListenersDoNotPileUp() {
        connect(Setup.REPORTING, PROXY, new ChannelInboundHandlerAdapter() {
            @Override
            public void channelRead(ChannelHandlerContext ctx, Object message) {
                if (message instanceof HttpRequest) {
                    ctx.writeAndFlush(sized(403));
                }
                ReferenceCountUtil.release(message);
            }
        });
        for (int i = 0; i < 300; i++) {
            connection.receive(NO_HOST);
        }
        assertThat(calls).isNotEmpty();
        connection.close();
        assertThat(calls).hasSize(300);
    }

    @Test
    void theCodecsOwn500HasItsCause() throws IOException {
        connect(Setup.DEFAULTS, PROXY);
        connection.receive(get("/"));
        connection.write(invalid());

        assertThat(causes).singleElement().extracting("kind").hasToString("BODY_LONGER_THAN_DECLARED");
        String cause = causes.get(0).getMessage();
        assertThat(text())
                .singleElement()
                .asString()
                .contains("\" 500 ")
                .endsWith(" reason=\"invalid response\" field=\"Content-Length\" cause=\"" + cause + '"');
        assertThat(json(0).get("cause").asText()).isEqualTo(cause);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void soHasAResponseThatItCutsOff(boolean held) {
        connect(Setup.DEFAULTS, PROXY, held ? new Holding() : new ChannelInboundHandlerAdapter());
        HttpResponse response = head(200);
        response.headers().set("content-length", 5);
        connection.receive(get("/short"));
        connection.write(response, new DefaultLastHttpContent(Bytes.buffer("ab")));

        assertThat(text())
                .filteredOn(line -> line.contains("/short"))
                .singleElement()
                .asString()
                .contains(" cut_off=true field=\"Content-Length\" cause=\"");
    }

    private void connect(Setup setup, String peer, ChannelHandler... afterCodec) {
        ChannelHandler codec = setup == Setup.INSTALLED ? new HttpServerCodec() : new Http1ServerCodec(setup.config);
        List<ChannelHandler> handlers = new ArrayList<>(List.of(codec));
        handlers.addAll(List.of(afterCodec));
        handlers.add(new ForwardedHandler(PROXIES));
        handlers.add(new RequestIdHandler(PROXIES));
        handlers.add(ServerListeners.of(textLog, jsonLog, new MicrometerListener(registry), new Recorder())
                .newHandler());
        handlers.add(new HealthCheck("/health", () -> 1).newHandler());
        connection = new FakeConnection(peer, handlers.toArray(ChannelHandler[]::new));
        if (setup == Setup.INSTALLED) {
            Http1ServerCodec.install(connection.channel.pipeline(), setup.config);
        }
    }

    private static HttpResponse sized(int status) {
        HttpResponse response = full(status, "");
        response.headers().set("content-length", 0);
        return response;
    }

    private List<String> text() {
        return lines(textOut);
    }

    private JsonNode json(int line) throws IOException {
        return new ObjectMapper().readTree(lines(jsonOut).get(line));
    }

    private List<String> lines(ByteArrayOutputStream out) {
        finish();
        return Bytes.text(out.toByteArray()).lines().toList();
    }

    private double count(String name, String... tags) {
        return registry.find(name).tags(tags).counters().stream()
                .mapToDouble(Counter::count)
                .sum();
    }

    /** Keeps every write from the codec until the flush. */
    private static final class Holding extends ChannelOutboundHandlerAdapter {
        private final List<Runnable> writes = new ArrayList<>();

        @Override
        public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
            writes.add(() -> ctx.write(message, promise));
        }

        @Override
        public void flush(ChannelHandlerContext ctx) {
            while (!writes.isEmpty()) {
                writes.remove(0).run();
            }
            ctx.flush();
        }
    }

    private final class Recorder implements ServerListener {
        @Override
        public void requestRefused(ObservedExchange exchange, RemoteProtocolException cause) {
            calls.add("refused " + cause.kind() + describe(exchange));
        }

        @Override
        public void violationReported(ObservedExchange exchange, ViolationReport report) {
            calls.add("reported " + report.cause().kind() + describe(exchange));
        }

        @Override
        public void responseSent(ObservedExchange exchange) {
            if (exchange.cause() != null) {
                causes.add(exchange.cause());
            }
        }

        private static String describe(ObservedExchange exchange) {
            return " " + exchange.target() + " " + exchange.caller().client() + " " + exchange.requestId() + " "
                    + exchange.userAgent();
        }
    }
}
