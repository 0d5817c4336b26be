package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.get;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Http1Exception;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpHeadersFactory;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.ReferenceCountUtil;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** {@code reportOnly()} does what the preset does, and reports if and only if the defaults would refuse. */
class ReportOnlyTest {
    private static final int ROUNDS = 500;

    // The first of each list is the ordinary one.
    private static final List<String> BEFORE = List.of("", "\r\n", "\r\n".repeat(20), "\n", " ");
    private static final List<String> REQUEST_LINES = List.of(
            "POST / HTTP/1.1",
            "POST / HTTP/1.0",
            "POST  / HTTP/1.1",
            "POST\t/ HTTP/1.1",
            "POST / http/1.1",
            "POST / HTTP/1.2",
            "POST / HTTP/2.0",
            "POST * HTTP/1.1",
            "POST a HTTP/1.1",
            "POST http://u:p@a/ HTTP/1.1",
            "POST /a b HTTP/1.1");
    private static final List<String> STATUS_LINES = List.of(
            "HTTP/1.1 200 OK",
            "HTTP/1.0 200 OK",
            "HTTP/1.1  200 OK",
            "HTTP/1.1 +20 OK",
            "http/1.1 200 OK",
            "HTTP/2.0 200 OK",
            "HTTP/1.1\t200 OK",
            "HTTP/1.1 101 Go");
    private static final List<String> HOSTS = List.of("Host: a\r\n", "", "Host: a\r\nHost: a\r\n", "Host: ::1\r\n");
    private static final List<String> FIELDS = List.of(
            "",
            "A: b\r\n c\r\n",
            "A: b\r\n".repeat(300),
            "A : b\r\n",
            "A b: c\r\n",
            "A: \1\r\n",
            "Upgrade: websocket\r\n");
    private static final String CHUNKED = "Transfer-Encoding: chunked\r\n\r\n";
    private static final List<String> BODIES = List.of(
            "Content-Length: 2\r\n\r\nok",
            CHUNKED + "2\r\nok\r\n0\r\n\r\n",
            CHUNKED + "2;\r\nok\r\n0\r\n\r\n",
            CHUNKED + "2\r\nok\r\n0\r\nA: b\r\n c\r\n\r\n",
            CHUNKED + "2\r\nok\r\n0\r\nHost: b\r\n\r\n",
            CHUNKED + "0\r\n" + "A: b\r\n".repeat(300) + "\r\n",
            CHUNKED + ("1;" + "x".repeat(4000) + "\r\na\r\n").repeat(20) + "0\r\n\r\n",
            CHUNKED + "zz\r\n",
            CHUNKED + "2\r\nok\r\n".repeat(9) + "2;a=b\r\nok\r\n1;\r\na\r\n0\r\n\r\n",
            CHUNKED + "10\r\n0123456789abcdef\r\n".repeat(9) + "2;a=b\r\nok\r\n0\r\nA: b\r\n\r\n",
            CHUNKED + "2\r\no",
            "Transfer-Encoding: gzip, chunked\r\n\r\n0\r\n\r\n",
            "Transfer-Encoding: identity\r\nContent-Length: 0\r\n\r\n",
            "Content-Length: 3\r\n\r\nok",
            "Content-Le");

    private static final List<List<String>> SENT_FRAMING = List.of(
            List.of("content-length", "2"),
            List.of(),
            List.of("content-length", "1"),
            List.of("content-length", "3"),
            List.of("content-length", "x"),
            List.of("content-length", "2", "content-length", "3"),
            List.of("transfer-encoding", "chunked"),
            List.of("transfer-encoding", "gzip"),
            List.of("transfer-encoding", "chunked", "content-length", "9"));
    private static final List<List<String>> SENT_FIELDS =
            List.of(List.of(), List.of("a", "\1"), List.of("a b", "c"), List.of("a", "\r\n"), List.of("host", "::1"));
    private static final List<HttpVersion> VERSIONS =
            List.of(HttpVersion.HTTP_1_1, HttpVersion.HTTP_1_0, HttpVersion.valueOf("RTSP/1.0"));

    enum Layout {
        CODEC,
        HALVES,
        INSTALLED
    }

    @ParameterizedTest
    @EnumSource
    void ofRequestsThatAreReceived(Layout layout) {
        compare(layout, Role.SERVER, (run, random) -> run.receive(received(REQUEST_LINES, random), random));
    }

    @ParameterizedTest
    @EnumSource
    void ofResponsesThatAreReceived(Layout layout) {
        compare(layout, Role.CLIENT, (run, random) -> {
            if (random.nextInt(20) > 0) {
                run.write(new DefaultFullHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.GET, "/"));
            }
            run.receive(random.nextInt(20) > 0 ? received(STATUS_LINES, random) : "", random);
        });
    }

    @ParameterizedTest
    @EnumSource
    void ofResponsesThatAreSent(Layout layout) {
        compare(layout, Role.SERVER, (run, random) -> {
            String line = pick(List.of("GET / HTTP/1.1", "HEAD / HTTP/1.1", "GET / HTTP/1.0"), random);
            run.channel.writeInbound(Bytes.buffer(line + "\r\nHost: a\r\n\r\n"));
            HttpResponseStatus status =
                    HttpResponseStatus.valueOf(pick(List.of(200, 204, 304, 205, 101, 1000), random));
            HttpVersion version = pick(VERSIONS, random);
            HttpHeaders headers = sentHeaders(random);
            run.send(
                    new DefaultHttpResponse(version, status, headers),
                    body -> new DefaultFullHttpResponse(version, status, body, headers, EmptyHttpHeaders.INSTANCE),
                    random);
        });
    }

    @ParameterizedTest
    @EnumSource
    void ofRequestsThatAreSent(Layout layout) {
        compare(layout, Role.CLIENT, (run, random) -> {
            if (random.nextInt(8) == 0) {
                HttpRequest first = new DefaultFullHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.GET, "/");
                first.headers().set("connection", random.nextBoolean() ? "close" : "keep-alive");
                run.write(first);
            }
            HttpMethod method = pick(List.of(HttpMethod.POST, HttpMethod.GET, HttpMethod.CONNECT), random);
            String target =
                    method.equals(HttpMethod.CONNECT) ? "a:1" : pick(List.of("/", "a", "*", "http://u@a/"), random);
            HttpVersion version = pick(VERSIONS, random);
            HttpHeaders headers = sentHeaders(random);
            run.send(
                    new DefaultHttpRequest(version, method, target, headers),
                    body -> new DefaultFullHttpRequest(
                            version, method, target, body, headers, EmptyHttpHeaders.INSTANCE),
                    random);
        });
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            GET / HTTP/1.1~                            | MISSING_HOST         | validateHost=false     | Host
            GET  / HTTP/1.1~Host: a~                   | INVALID_TARGET       | SPACES_IN_REQUEST_LINE |
            GET http://u:p@a/ HTTP/1.1~Host: a~        | INVALID_TARGET       | USERINFO_IN_TARGET     |
            ~~~~~~~~~~~~~~~~~GET / HTTP/1.1~Host: a~   | TOO_MANY_EMPTY_LINES | maxEmptyLines          |
            GET / HTTP/1.1~Host: a~Content-Length: x~  | INVALID_CONTENT_LENGTH |                      | Content-Length
            GET / HTTP/1.1~Host: a~X-Note: b~ u:p~     | FOLDED_LINE          | FOLDED_LINES           | X-Note
            """)
    void aReportNamesTheRuleTheSettingAndTheField(String head, Violation kind, String setting, String field) {
        Run run = new Run(Layout.CODEC, Role.SERVER, Http1Config.reportOnly());
        run.channel.writeInbound(Bytes.buffer(head.replace("~", "\r\n") + "\r\n"));

        assertThat(run.finish().reports).singleElement().satisfies(report -> {
            assertThat(report.cause().kind()).isEqualTo(kind);
            assertThat(report.setting()).isEqualTo(setting);
            assertThat(report.cause().fieldName()).isEqualTo(field);
            assertThat(report.request().method()).isEqualTo(HttpMethod.GET);
            assertThat(report.toString()).doesNotContain("u:p");
        });
    }

    @Test
    void eachRuleOfAMessageIsReportedInALineThatNamesTheCallerAndNoSecret() {
        Run run = new Run(Layout.CODEC, Role.SERVER, Http1Config.reportOnly());
        run.channel.writeInbound(Bytes.buffer(
                get(" /pay?token=secret", "Host: b", "User-Agent: Till\"\u0085", "X-Forwarded-For: 192.0.2.7")));

        assertThat(run.finish().reports)
                .extracting(ViolationReport::setting)
                .containsExactly("SPACES_IN_REQUEST_LINE", "validateHost=false");
        assertThat(run.reports.get(1).toString())
                .contains("REPEATED_HOST", "GET /pay", "192.0.2.7", "Till\\x22\\x85")
                .doesNotContain("secret");
    }

    @Test
    void aWrongLengthIsReportedWithItsRequest() {
        Run run = new Run(Layout.INSTALLED, Role.SERVER, Http1Config.reportOnly());
        run.channel.writeInbound(Bytes.buffer(get("/menu")));
        run.write(Messages.full(200, "five!", "content-length", "4"));

        assertThat(run.finish().reports)
                .singleElement()
                .asString()
                .contains("BODY_LONGER_THAN_DECLARED", "manageFraming=false", "GET /menu");
    }

    @Test
    void aStreamIsReportedWhileItRuns() {
        Run run = new Run(Layout.CODEC, Role.SERVER, Http1Config.reportOnly());
        run.channel.writeInbound(Bytes.buffer(Messages.CHUNKED_POST + "1\r\na\r\n1;\r\nb\r\n"));

        assertThat(run.reports).extracting(ViolationReport::setting).containsExactly("LOOSE_END_OF_CHUNK_EXTENSIONS");
        assertThat(run.finish().reports).hasSize(1);
    }

    @Test
    void strayBytesBehindAResponseAreReportedOnce() {
        Run run = new Run(Layout.CODEC, Role.CLIENT, Http1Config.reportOnly());
        run.write(new DefaultFullHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.GET, "/"));
        run.channel.writeInbound(Bytes.buffer("HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nabc"), Bytes.buffer("d"));

        assertThat(run.finish().reports).singleElement().asString().contains("UNREQUESTED_RESPONSE");
    }

    @Test
    void theLengthOfAnAnswerToConnectCountsNothing() {
        Run run = new Run(Layout.CODEC, Role.SERVER, Http1Config.reportOnly());
        run.channel.writeInbound(Bytes.buffer(Messages.request("CONNECT a:1")));
        run.write(Messages.full(200, "tunnel", "content-length", "0"));

        assertThat(run.finish().reports).isEmpty();
    }

    private interface Script {
        void play(Run run, Random random);
    }

    private static void compare(Layout layout, Role role, Script script) {
        Random seeds = new Random(1);
        int refused = 0;
        for (int round = 0; round < ROUNDS; round++) {
            long seed = seeds.nextLong();
            List<Run> runs = new ArrayList<>();
            for (Http1Config config :
                    List.of(Http1Config.defaults(), Http1Config.stockCompatible(), Http1Config.reportOnly())) {
                Run run = new Run(layout, role, config);
                script.play(run, new Random(seed));
                runs.add(run.finish());
            }
            Run reporting = runs.get(2);
            assertThat(reporting.transcript).isEqualTo(runs.get(1).transcript);
            assertThat(runs.get(1).reports).isEmpty();
            if (runs.get(0).gotHead && !reporting.gotHead) {
                // The preset is the stricter here, as with chunks in HTTP/1.2, and never reads the body.
                continue;
            }
            assertThat(reporting.reports.isEmpty())
                    .as(
                            "the defaults gave %s, the reports were %s, for %.300s",
                            runs.get(0).faults, reporting.reports, reporting.story)
                    .isEqualTo(runs.get(0).faults.isEmpty());
            refused += reporting.reports.isEmpty() ? 0 : 1;
        }
        assertThat(refused).isBetween(ROUNDS / 10, ROUNDS * 9 / 10);
    }

    private static String received(List<String> startLines, Random random) {
        return pick(BEFORE, random) + pick(startLines, random) + "\r\n" + pick(HOSTS, random) + pick(FIELDS, random)
                + pick(BODIES, random);
    }

    private static HttpHeaders sentHeaders(Random random) {
        HttpHeaders headers =
                DefaultHttpHeadersFactory.headersFactory().withValidation(false).newHeaders();
        for (List<String> fields : List.of(pick(SENT_FRAMING, random), pick(SENT_FIELDS, random))) {
            for (int index = 0; index < fields.size(); index += 2) {
                headers.add(fields.get(index), fields.get(index + 1));
            }
        }
        return headers;
    }

    /** Mostly the first, so that many messages break only one rule. */
    private static <T> T pick(List<T> choices, Random random) {
        return choices.get(random.nextInt(3) > 0 ? 0 : random.nextInt(choices.size()));
    }

    private static final class Run extends ChannelInboundHandlerAdapter {
        final EmbeddedChannel channel = new EmbeddedChannel();
        final List<ViolationReport> reports = new ArrayList<>();
        final List<Violation> faults = new ArrayList<>();
        final List<String> transcript = new ArrayList<>();
        final StringBuilder story = new StringBuilder();
        boolean gotHead;

        Run(Layout layout, Role role, Http1Config config) {
            ChannelPipeline pipeline = channel.pipeline();
            if (role == Role.SERVER) {
                switch (layout) {
                    case CODEC -> pipeline.addLast(new Http1ServerCodec(config));
                    case HALVES -> pipeline.addLast(new Http1ResponseEncoder(), new Http1RequestDecoder(config));
                    case INSTALLED -> Http1ServerCodec.install(pipeline.addLast(new HttpServerCodec()), config);
                }
            } else {
                switch (layout) {
                    case CODEC -> pipeline.addLast(new Http1ClientCodec(config));
                    case HALVES -> pipeline.addLast(new Http1RequestEncoder(), new Http1ResponseDecoder(config));
                    case INSTALLED -> Http1ClientCodec.install(pipeline.addLast(new HttpClientCodec()), config);
                }
            }
            pipeline.addLast(this);
        }

        /** Delivers the input in reads of any size, and then its end. */
        void receive(String input, Random random) {
            story.append(input);
            for (int at = 0; at < input.length() && channel.isOpen(); ) {
                int end =
                        Math.min(input.length(), at + 1 + random.nextInt(1 + input.length() / (1 + random.nextInt(9))));
                channel.writeInbound(Bytes.buffer(input.substring(at, end)));
                at = end;
            }
            channel.pipeline().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);
        }

        void send(HttpMessage head, Function<ByteBuf, Object> whole, Random random) {
            if (random.nextBoolean()) {
                write(whole.apply(Bytes.buffer("ok")));
            } else {
                write(head);
                write(Messages.piece("o"));
                write(Messages.last("k"));
            }
        }

        void write(Object message) {
            story.append(message);
            Throwable failure = channel.writeAndFlush(message).cause();
            transcript.add("write " + (failure == null));
            note(failure);
        }

        Run finish() {
            channel.runPendingTasks();
            transcript.add("open " + channel.isOpen());
            for (ByteBuf sent; (sent = channel.readOutbound()) != null; ) {
                transcript.add(Bytes.consume(sent));
            }
            channel.finishAndReleaseAll();
            return this;
        }

        private void note(Throwable failure) {
            if (failure != null && failure.getCause() instanceof Http1Exception fault) {
                faults.add(fault.kind());
            }
        }

        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            transcript.add(message.getClass() + " "
                    + (message instanceof HttpObject http
                            && http.decoderResult().isSuccess()));
            gotHead |=
                    message instanceof HttpMessage head && head.decoderResult().isSuccess();
            ReferenceCountUtil.release(message);
        }

        @Override
        public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
            if (event instanceof ViolationReport report) {
                reports.add(report);
            } else if (event instanceof RefusalEvent refusal) {
                faults.add(refusal.cause().kind());
            }
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
            transcript.add(cause.getClass().getName());
            note(cause);
        }
    }
}
