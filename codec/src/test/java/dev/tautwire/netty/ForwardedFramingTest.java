package dev.tautwire.netty;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpServerCodec;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ForwardedFramingTest {
    private static final String POST = "POST / HTTP/1.1\r\nHost: a\r\n\r\n";

    @ParameterizedTest
    @ValueSource(strings = {"POST", "PUT", "PATCH", "MKCOL", "PURGE", "GET"})
    void aRequestWithoutABodyIsForwardedAsTheStockCodecsForwardIt(String method) {
        String request = method + " / HTTP/1.1\r\nHost: a\r\n\r\n";

        HttpDecoderConfig ownHeaders = new HttpDecoderConfig().setValidateHeaders(false);

        assertThat(List.of(
                        send(new Http1ClientCodec(), decode(new Http1ServerCodec(ownHeaders), request)),
                        send(new HttpClientCodec(), decode(new HttpServerCodec(), request)),
                        send(new Http1ClientCodec(), decode(new HttpServerCodec(), request)),
                        send(new Http1ClientCodec(), decode(new Http1ServerCodec(), request)),
                        send(new Http1RequestEncoder(), decode(new Http1RequestDecoder(), request))))
                .containsOnly(request);
    }

    @Test
    void soIsANewHeadWithACopyOfItsHeaders() {
        Object[] messages = decode(new Http1ServerCodec(), POST);
        HttpRequest head = (HttpRequest) messages[0];
        messages[0] = new DefaultHttpRequest(
                head.protocolVersion(), head.method(), "/", head.headers().copy());

        assertThat(send(new Http1ClientCodec(), messages)).isEqualTo(POST);
    }

    @Test
    void aWholeRequestAroundItsHeadersGainsALengthOnlyWithABody() {
        HttpRequest head = (HttpRequest) decode(new Http1ServerCodec(), POST)[0];
        DefaultFullHttpRequest whole = new DefaultFullHttpRequest(
                head.protocolVersion(),
                head.method(),
                "/",
                Unpooled.EMPTY_BUFFER,
                head.headers(),
                EmptyHttpHeaders.INSTANCE);

        assertThat(send(new Http1ClientCodec(), whole.replace(Bytes.buffer("ab"))))
                .endsWith("content-length: 2\r\n\r\nab");
        assertThat(send(new Http1ClientCodec(), whole)).isEqualTo(POST);
    }

    @ParameterizedTest(name = "stock decoder: {0}")
    @ValueSource(booleans = {false, true})
    void aBodyWhoseFramingTheProxyStrippedIsChunked(boolean stock) {
        ChannelHandler decoder = stock ? new HttpServerCodec() : new Http1ServerCodec();
        Object[] messages = decode(decoder, "POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\nab");
        ((HttpRequest) messages[0]).headers().remove("content-length");

        assertThat(send(new Http1ClientCodec(), messages))
                .endsWith("transfer-encoding: chunked\r\n\r\n2\r\nab\r\n0\r\n\r\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"HEAD 200", "GET 204", "GET 304"})
    void aResponseWithoutABodyGainsNoFraming(String exchange) {
        String method = exchange.substring(0, exchange.indexOf(' '));
        String response = "HTTP/1.1" + exchange.substring(method.length()) + " Fine\r\nDate: today\r\n\r\n";
        for (ChannelHandler codec : List.of(new Http1ClientCodec(), new HttpClientCodec())) {
            EmbeddedChannel origin = new EmbeddedChannel(codec);
            origin.writeOutbound(RecordingClient.bodiless(method));
            try (EmbeddedServer proxy = new EmbeddedServer().start(new Http1ServerCodec())) {
                proxy.receive(method + " / HTTP/1.1\r\nHost: a\r\n\r\n");
                for (Object message : decode(origin, response)) {
                    proxy.write(message);
                }

                assertThat(proxy.sent()).isEqualTo(response);
            }
        }
    }

    private static Object[] decode(ChannelHandler decoder, String input) {
        return decode(new EmbeddedChannel(decoder), input);
    }

    private static Object[] decode(EmbeddedChannel channel, String input) {
        channel.writeInbound(Bytes.buffer(input));
        List<Object> messages = new ArrayList<>(channel.inboundMessages());
        channel.inboundMessages().clear();
        channel.finishAndReleaseAll();
        return messages.toArray();
    }

    private static String send(ChannelHandler encoder, Object... messages) {
        try (EmbeddedClient client = new EmbeddedClient(encoder)) {
            client.write(messages);
            return client.sent();
        }
    }
}
