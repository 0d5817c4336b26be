package dev.tautwire.differential;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.tautwire.netty.Http1ClientCodec;
import dev.tautwire.netty.Http1Headers;
import dev.tautwire.netty.Http1RequestDecoder;
import dev.tautwire.netty.Http1RequestEncoder;
import dev.tautwire.netty.Http1ResponseDecoder;
import dev.tautwire.netty.Http1ResponseEncoder;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.wire.Http1Config;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpHeadersFactory;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.FullHttpMessage;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.AsciiString;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The preset sends a message byte for byte as the stock codec does, unless its text could split it. */
class SentHeadsTest {
    private static final Http1Config PRESET = Http1Config.stockCompatible();
    private static final int HEADS = 1500;

    private static final String ODD = "\1\b\t\13\f\37\177\200\377\u010a\u20ac  \"(,;/?#@%a";
    private static final List<String> NAMES =
            List.of("Host", "Date", "Connection", "Expect", "Server", "x-a", "X-Long-Name");
    private static final List<String> VALUES = List.of("", "a", "a b", "close", "keep-alive", "100-continue");
    private static final List<String> LENGTHS = List.of("0", "2", "7", "2, 2", "-1", "x", "");
    private static final List<String> CODINGS =
            List.of("chunked", "Chunked", "chunked, chunked", "gzip, chunked", "chunked,gzip", "identity");
    private static final List<String> METHODS = List.of("GET", "POST", "HEAD", "CONNECT", "OPTIONS", "get", "M-SEARCH");
    private static final List<String> TARGET_PARTS =
            List.of("", "", "/", "/p", "?", "?a", "#f", "*", "://", "http://", "a.example", ":443", "u@", "[::1]");
    private static final List<Integer> STATUSES =
            List.of(0, 99, 100, 101, 101, 101, 103, 199, 200, 200, 201, 204, 205, 299, 304, 404, 999, 1000);
    private static final List<HttpVersion> VERSIONS = List.of(
            HttpVersion.HTTP_1_1,
            HttpVersion.HTTP_1_1,
            HttpVersion.HTTP_1_0,
            new HttpVersion("HTTP", 1, 1, true),
            new HttpVersion("HTTP", 0, 9, false),
            new HttpVersion("HTTP", 12, 34, true),
            new HttpVersion("RTSP", 1, 0, true));
    private static final List<String> REQUESTS = List.of(
            "GET / HTTP/1.1\r\n",
            "GET / HTTP/1.0\r\n",
            "HEAD / HTTP/1.1\r\n",
            "GET / HTTP/1.1\r\nConnection: upgrade\r\nUpgrade: websocket\r\n",
            "GET / HTTP/1.0\r\nConnection: upgrade\r\nUpgrade: websocket\r\n",
            "CONNECT a.example:443 HTTP/1.1\r\n");

    enum Form {
        CODEC,
        HALVES,
        INSTALLED;

        EmbeddedChannel server(Http1Config config) {
            return switch (this) {
                case CODEC -> new EmbeddedChannel(new Http1ServerCodec(config));
                case HALVES -> new EmbeddedChannel(new Http1RequestDecoder(config), new Http1ResponseEncoder(config));
                case INSTALLED -> {
                    EmbeddedChannel channel = new EmbeddedChannel(new HttpServerCodec());
                    Http1ServerCodec.install(channel.pipeline(), config);
                    yield channel;
                }
            };
        }

        EmbeddedChannel client(Http1Config config) {
            return switch (this) {
                case CODEC -> new EmbeddedChannel(new Http1ClientCodec(config));
                case HALVES -> new EmbeddedChannel(new Http1ResponseDecoder(config), new Http1RequestEncoder(config));
                case INSTALLED -> {
                    EmbeddedChannel channel = new EmbeddedChannel(new HttpClientCodec());
                    Http1ClientCodec.install(channel.pipeline(), config);
                    yield channel;
                }
            };
        }
    }

    @ParameterizedTest
    @EnumSource
    void requestsLeaveAsFromStock(Form form) {
        for (int seed = 0; seed < HEADS; seed++) {
            assertEquals(
                    sent(new EmbeddedChannel(new HttpClientCodec()), new Draw(seed).request()),
                    sent(form.client(PRESET), new Draw(seed).request()),
                    "seed " + seed);
        }
    }

    @ParameterizedTest
    @EnumSource
    void responsesLeaveAsFromStock(Form form) {
        for (int seed = 0; seed < HEADS; seed++) {
            String request = REQUESTS.get(seed % REQUESTS.size());
            FullHttpResponse response = new Draw(seed).response();
            int status = response.status().code();
            boolean switches = status == 101 || (request.startsWith("CONNECT") && status / 100 == 2);
            boolean chunked = HttpUtil.isTransferEncodingChunked(response);
            String content = response.content().toString(ISO_8859_1);
            String expected = sent(asked(new EmbeddedChannel(new HttpServerCodec()), request), response);
            if (switches && chunked && expected.endsWith("\r\n0\r\n\r\n")) {
                // The client would take the stock encoder's chunk lines for bytes of the next protocol.
                expected = expected.substring(0, expected.indexOf("\r\n\r\n") + 4) + content;
            }
            FullHttpResponse same = new Draw(seed).response();
            Object[] writes = switches || seed % 5 > 0 ? new Object[] {same} : inParts(same);
            assertEquals(expected, sent(asked(form.server(PRESET), request), writes), "seed " + seed);
        }
    }

    @ParameterizedTest
    @EnumSource
    void whatCouldSplitAMessageIsRefused(Form form) {
        for (String text : List.of("a\rb", "a\nb", "a\0b", "\1\r\nb: c", "a long text \177 that ends in\n")) {
            assertFieldRefused(form, PRESET, text, "v");
            assertFieldRefused(form, PRESET, "Server", text);
            assertFieldRefused(form, PRESET, "x-a", text);
            assertRefused(form.client(PRESET), request("GET", '/' + text, HttpVersion.HTTP_1_1, unchecked(), ""));
        }
        assertFieldRefused(form, PRESET, "", "v");
        assertFieldRefused(form, PRESET, "a:b", "v");
        assertRefused(
                asked(form.server(PRESET), REQUESTS.get(0)),
                response(200, "a\0b", HttpVersion.HTTP_1_1, unchecked(), ""));
    }

    @ParameterizedTest
    @EnumSource
    void theDefaultsStayStrictOnAThreadThatHasSentAsWritten(Form form) {
        HttpHeaders odd = unchecked().add("a b", "\1");
        assertEquals(
                "GET /\177 HTTP/1.1\r\na b: \1\r\n\r\n",
                sent(form.client(PRESET), request("GET", "/\177", HttpVersion.HTTP_1_1, odd, "")));

        assertEquals(
                "HTTP/1.1 200 \1\r\n\r\n",
                sent(
                        asked(form.server(PRESET), REQUESTS.get(0)),
                        response(200, "\1", HttpVersion.HTTP_1_1, unchecked(), "")));

        Http1Config strict = Http1Config.defaults();
        assertFieldRefused(form, strict, "a b", "v");
        assertFieldRefused(form, strict, "x-a", "\1");
        assertRefused(form.client(strict), request("GET", "/\177", HttpVersion.HTTP_1_1, unchecked(), ""));
        assertRefused(
                asked(form.server(strict), REQUESTS.get(0)),
                response(200, "\1", HttpVersion.HTTP_1_1, unchecked(), ""));
    }

    private static void assertFieldRefused(Form form, Http1Config config, String name, String value) {
        Supplier<HttpHeaders> headers = () -> DefaultHttpHeadersFactory.headersFactory()
                .withNameValidator(any -> {})
                .withValueValidation(false)
                .newHeaders()
                .add(name, value);
        assertRefused(form.client(config), request("GET", "/", HttpVersion.HTTP_1_1, headers.get(), ""));
        assertRefused(
                asked(form.server(config), REQUESTS.get(0)),
                response(200, "OK", HttpVersion.HTTP_1_1, headers.get(), ""));
    }

    private static void assertRefused(EmbeddedChannel channel, FullHttpMessage message) {
        ChannelFuture write = channel.writeAndFlush(message);
        assertTrue(write.isDone() && !write.isSuccess());
        String output = drain(channel);
        assertFalse(output.startsWith("GET") || output.startsWith("HTTP/1.1 200"), output);
    }

    private static EmbeddedChannel asked(EmbeddedChannel server, String request) {
        server.writeInbound(bytes(request + "Host: a.example\r\n\r\n"));
        return server;
    }

    private static Object[] inParts(FullHttpResponse whole) {
        return new Object[] {
            new DefaultHttpResponse(whole.protocolVersion(), whole.status(), whole.headers()),
            new DefaultLastHttpContent(whole.content(), whole.trailingHeaders())
        };
    }

    private static String sent(EmbeddedChannel channel, Object... writes) {
        for (Object write : writes) {
            channel.writeAndFlush(write).syncUninterruptibly();
        }
        return drain(channel);
    }

    private static String drain(EmbeddedChannel channel) {
        StringBuilder output = new StringBuilder();
        for (ByteBuf part = channel.readOutbound(); part != null; part = channel.readOutbound()) {
            output.append(part.toString(ISO_8859_1));
            part.release();
        }
        channel.finishAndReleaseAll();
        return output.toString();
    }

    private static HttpHeaders unchecked() {
        return DefaultHttpHeadersFactory.headersFactory().withValidation(false).newHeaders();
    }

    private static ByteBuf bytes(String text) {
        return Unpooled.wrappedBuffer(text.getBytes(ISO_8859_1));
    }

    private static FullHttpMessage request(
            String method, String target, HttpVersion version, HttpHeaders headers, String content) {
        // The stock constructor may check the target; an application's own type need not.
        return new DefaultFullHttpRequest(
                version, HttpMethod.valueOf(method), "/", bytes(content), headers, unchecked()) {
            @Override
            public String uri() {
                return target;
            }
        };
    }

    private static FullHttpResponse response(
            int status, String reason, HttpVersion version, HttpHeaders headers, String content) {
        HttpResponseStatus line = new HttpResponseStatus(status, reason.replaceAll("\\p{Cntrl}", "")) {
            @Override
            public String reasonPhrase() {
                return reason;
            }
        };
        return new DefaultFullHttpResponse(version, line, bytes(content), headers, unchecked());
    }

    /** One message for each seed. Each codec needs its own, since the stock encoder edits the headers. */
    private static final class Draw {
        private final Random random;

        Draw(int seed) {
            random = new Random(seed * 0x9E3779B97F4A7C15L);
        }

        FullHttpMessage request() {
            String target = pick(TARGET_PARTS) + pick(TARGET_PARTS) + spoiled(pick(TARGET_PARTS));
            FullHttpMessage request =
                    SentHeadsTest.request(pick(METHODS), target, pick(VERSIONS), headers(), pick(List.of("", "ok")));
            if (random.nextInt(4) == 0) {
                add(request.trailingHeaders(), pick(NAMES), pick(VALUES));
            }
            return request;
        }

        FullHttpResponse response() {
            // The stock type refuses control bytes here.
            String reason = spoiled(pick(List.of("OK", "", "No Content"))).replaceAll("\\p{Cntrl}", "");
            return SentHeadsTest.response(pick(STATUSES), reason, pick(VERSIONS), headers(), pick(List.of("", "ok")));
        }

        private HttpHeaders headers() {
            HttpHeaders headers = unchecked();
            for (int count = random.nextInt(6); count > 0; count--) {
                switch (random.nextInt(7)) {
                    case 0 -> add(headers, "Content-Length", pick(LENGTHS));
                    case 1, 2 -> add(headers, "transfer-encoding", pick(CODINGS));
                    case 3 -> add(headers, "Sec-WebSocket-Version", "13");
                    default -> add(headers, pick(NAMES), pick(VALUES));
                }
            }
            try {
                return random.nextBoolean()
                        ? headers
                        : Http1Headers.factory().newHeaders().add(headers);
            } catch (IllegalArgumentException onlyUncheckedHeadersHoldThese) {
                return headers;
            }
        }

        private void add(HttpHeaders headers, String name, String value) {
            String text = spoiled(value) + pick(List.of("", "", " ", " \t"));
            // Stock trims bytes above 0x7F from an AsciiString, and then sends chunks that its head does not declare.
            boolean misread = CODINGS.contains(value) && text.chars().anyMatch(c -> c > 0x7F);
            headers.add(eitherType(spoiled(name)), misread ? text : eitherType(text));
        }

        private CharSequence eitherType(String text) {
            return random.nextBoolean() ? text : new AsciiString(text);
        }

        private String spoiled(String text) {
            if (random.nextInt(4) > 0) {
                return text;
            }
            int at = pick(List.of(0, text.length() / 2, text.length()));
            return text.substring(0, at) + ODD.charAt(random.nextInt(ODD.length())) + text.substring(at);
        }

        private <T> T pick(List<T> choices) {
            return choices.get(random.nextInt(choices.size()));
        }
    }
}
