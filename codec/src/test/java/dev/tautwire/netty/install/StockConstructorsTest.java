package dev.tautwire.netty.install;

import static dev.tautwire.netty.install.Wire.GET;
import static dev.tautwire.netty.install.Wire.OK;
import static dev.tautwire.netty.install.Wire.bytes;
import static dev.tautwire.netty.install.Wire.received;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.tautwire.netty.Http1ClientCodec;
import dev.tautwire.netty.Http1RequestDecoder;
import dev.tautwire.netty.Http1ResponseDecoder;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.PrematureChannelClosureException;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpRequestEncoder;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.codec.http.HttpServerCodec;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class StockConstructorsTest {

    @RegisterExtension
    final Channels channels = new Channels();

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ServerCodec",
                "ClientCodec",
                "RequestDecoder",
                "ResponseDecoder",
                "RequestEncoder",
                "ResponseEncoder"
            })
    void everyStockConstructorHasItsCounterpart(String name) throws Exception {
        assertThat(signatures("dev.tautwire.netty.Http1" + name))
                .containsAll(signatures("io.netty.handler.codec.http.Http" + name));
    }

    private static List<List<Class<?>>> signatures(String className) throws ClassNotFoundException {
        return Stream.of(Class.forName(className).getConstructors())
                .map(constructor -> List.of(constructor.getParameterTypes()))
                .toList();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void validateHeadersGovernsLaterChanges(boolean validate) {
        EmbeddedChannel channel = channels.open(new Http1ServerCodec(100, 100, 100, validate));
        channel.writeInbound(bytes(GET));
        HttpHeaders headers = channel.<HttpRequest>readInbound().headers();
        assertThat(catchThrowable(() -> headers.add("a b", "c")) != null).isEqualTo(validate);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void allowDuplicateContentLengths(boolean allow) {
        EmbeddedChannel channel = channels.open(new Http1ServerCodec(100, 100, 100, true, 1, allow));
        channel.writeInbound(bytes("PUT / HTTP/1.1\r\nHost: a\r\nContent-Length: 0\r\nContent-Length: 0\r\n\r\n"));
        assertThat(received(channel).contains("ours")).isEqualTo(allow);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void allowPartialChunks(boolean allow) {
        EmbeddedChannel channel = channels.open(new Http1RequestDecoder(100, 100, 100, true, 1, false, allow));
        channel.writeInbound(bytes("PUT / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n2\r\na"));
        assertThat(received(channel)).hasSize(allow ? 2 : 1);
        channel.writeInbound(bytes("b\r\n0\r\n\r\n"));
    }

    static Stream<Consumer<ChannelPipeline>> presetsWithDecoderConfig() {
        Http1Config preset = Http1Config.stockCompatible();
        HttpDecoderConfig whole =
                new HttpDecoderConfig().setAllowPartialChunks(false).setMaxHeaderSize(20_000);
        return Stream.of(
                pipeline -> pipeline.addLast(new Http1ServerCodec(preset, whole)),
                pipeline -> pipeline.addLast(new Http1RequestDecoder(preset, whole)),
                pipeline -> Http1ServerCodec.install(pipeline.addLast(new HttpServerCodec()), preset, whole),
                pipeline -> Http1ServerCodec.install(
                        pipeline.addLast(new HttpRequestDecoder(), new HttpResponseEncoder()), preset, whole),
                pipeline -> pipeline.addLast(new Http1ClientCodec(preset, whole)),
                pipeline -> pipeline.addLast(new Http1ResponseDecoder(preset, whole)),
                pipeline -> Http1ClientCodec.install(pipeline.addLast(new HttpClientCodec()), preset, whole),
                pipeline -> Http1ClientCodec.install(
                        pipeline.addLast(new HttpResponseDecoder(), new HttpRequestEncoder()), preset, whole));
    }

    @ParameterizedTest
    @MethodSource("presetsWithDecoderConfig")
    void aDecoderConfigOverridesThePresetAndKeepsItsOtherSettings(Consumer<ChannelPipeline> setup) {
        EmbeddedChannel channel = channels.open();
        setup.accept(channel.pipeline());
        boolean client = channel.pipeline().get(Http1ResponseDecoder.class) != null;
        if (client) {
            channel.writeOutbound(Wire.get());
        }
        String start = client ? "HTTP/1.1 200 OK" : "PUT / HTTP/1.1";

        channel.writeInbound(
                bytes(start + "\r\nA: " + "a".repeat(10_000) + "\r\nTransfer-Encoding: chunked\r\n\r\n2\r\na"));
        assertThat(received(channel)).containsExactly("ours");
        channel.writeInbound(bytes("b\r\n"));
        assertThat(received(channel)).containsExactly("DefaultHttpContent");
        channel.writeInbound(bytes("zz\r\n"));
        assertThat(channel.<HttpContent>readInbound().decoderResult().isFailure())
                .isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aDecoderConfigDecidesOnlyTheLenienciesThatItNames(boolean allow) {
        Http1Config base = Http1Config.builder()
                .requestLeniencies(
                        allow
                                ? Set.of(Leniency.FOLDED_LINES)
                                : Set.of(Leniency.FOLDED_LINES, Leniency.REPEATED_CONTENT_LENGTH))
                .build();
        EmbeddedChannel channel = channels.open(
                new Http1ServerCodec(base, new HttpDecoderConfig().setAllowDuplicateContentLengths(allow)));
        channel.writeInbound(
                bytes("PUT / HTTP/1.1\r\nHost: a\r\nA: b\r\n c\r\nContent-Length: 0\r\nContent-Length: 0\r\n\r\n"));
        assertThat(received(channel).contains("ours")).isEqualTo(allow);
    }

    @Test
    void maxPipelineDepth() {
        EmbeddedChannel channel = channels.open(new Http1ServerCodec(new HttpDecoderConfig(), 2));
        channel.writeInbound(bytes(GET.repeat(3)));
        assertThat(received(channel)).hasSize(2);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void failOnMissingResponse(boolean fail) {
        for (ChannelHandler codec : List.of(
                new Http1ClientCodec(100, 100, 100, fail),
                new Http1ClientCodec(new HttpDecoderConfig(), !fail, fail))) {
            EmbeddedChannel channel = channels.open(codec);
            channel.writeOutbound(Wire.get());
            channel.unsafe().close(channel.voidPromise());
            channel.runPendingTasks();
            assertThat(catchThrowable(channel::checkException) != null).isEqualTo(fail);
        }
    }

    @Test
    void failOnMissingResponseReportsALocalCloseAsTheStockCodecDoes() {
        EmbeddedChannel channel = channels.open(new Http1ClientCodec(100, 100, 100, true));
        channel.writeOutbound(Wire.get());
        assertThat(catchThrowable(channel::finish)).isInstanceOf(PrematureChannelClosureException.class);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void parseHttpAfterConnectRequest(boolean parse) {
        EmbeddedChannel channel = channels.open(new Http1ClientCodec(100, 100, 100, false, true, parse));
        channel.writeOutbound(Wire.get().setMethod(HttpMethod.CONNECT).setUri("a:80"));
        channel.writeInbound(bytes(OK));
        channel.writeOutbound(parse ? Wire.get() : bytes(GET));
        channel.writeInbound(bytes(OK));
        assertThat(received(channel)).containsExactly("ours", parse ? "ours" : OK);
    }
}
