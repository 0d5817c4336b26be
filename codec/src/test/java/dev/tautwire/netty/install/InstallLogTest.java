package dev.tautwire.netty.install;

import static dev.tautwire.netty.install.Wire.GET;
import static dev.tautwire.netty.install.Wire.bytes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.netty.Http1ClientCodec;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.testing.FreshLibrary;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.ChannelHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpRequestEncoder;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http2.Http2FrameCodecBuilder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each program runs twice in a fresh copy of the library, to show that a line appears once. */
class InstallLogTest {
    private static final String SWITCH = "dev.tautwire.install";
    private static final String SERVER = "INFO install took over from HttpServerCodec";
    private static final String CLIENT = "INFO install took over from HttpClientCodec";

    @AfterEach
    void clearSwitch() {
        System.clearProperty(SWITCH);
    }

    private static List<String> logOf(String program, Path... classPath) throws Exception {
        try (FreshLibrary library = FreshLibrary.open(classPath)) {
            library.call(Programs.class, program);
            library.call(Programs.class, program);
            return library.lines();
        }
    }

    @Test
    void takingOverIsToldOnceForEachSide() throws Exception {
        assertThat(logOf("bothSides")).containsExactly(SERVER, CLIENT);
    }

    @ParameterizedTest
    @ValueSource(strings = {"false", " FALSE "})
    void theSwitchLeavesEveryPipelineAsItWas(String value) throws Exception {
        System.setProperty(SWITCH, value);
        assertThat(logOf("bothSides")).singleElement().asString().startsWith("INFO install does nothing");
        for (EmbeddedChannel channel : List.of(
                new EmbeddedChannel(),
                new EmbeddedChannel(new HttpServerCodec()),
                new EmbeddedChannel(new HttpClientCodec()),
                new EmbeddedChannel(new HttpRequestDecoder(), new HttpResponseEncoder()))) {
            List<String> before = Wire.handlers(channel);
            Http1ServerCodec.install(channel.pipeline());
            Http1ClientCodec.install(channel.pipeline(), Http1Config.defaults(), new HttpDecoderConfig());
            assertThat(Wire.handlers(channel)).isEqualTo(before);
            channel.finish();
        }
    }

    @Test
    void aBadValueOfTheSwitchIsWarnedOf() throws Exception {
        System.setProperty(SWITCH, "off");
        assertThat(logOf("bothSides"))
                .containsExactly(
                        "WARNING dev.tautwire.install must be true or false, not \"off\". install stays on.",
                        SERVER,
                        CLIENT);
    }

    @ParameterizedTest
    @CsvSource({
        "serverInExchange, middle of an exchange",
        "clientInExchange, middle of an exchange",
        "decoderSubclass, subclass",
        "lateEncoderSubclass, subclass",
        "lateServer, added later",
        "lateClient, added later"
    })
    void decliningIsWarnedOf(String program, String reason) throws Exception {
        assertThat(logOf(program))
                .singleElement()
                .asString()
                .startsWith("WARNING install declined")
                .contains(reason);
    }

    @Test
    void http2AndASecondCallAreNotWarnedOf() throws Exception {
        assertThat(logOf("http2")).isEmpty();
        assertThat(logOf("secondCall")).containsExactly(SERVER);
    }

    @Test
    void theTighterLimitOfEachPortIsWarnedOf() throws Exception {
        assertThat(logOf("tighterPorts"))
                .filteredOn(line -> line.startsWith("WARNING"))
                .map(line -> line.replaceAll("WARNING | had .*force|\\. To keep.*", ""))
                .containsExactly(
                        "HttpServerCodec: maxHeaderSize was 1000, and maxFieldSectionSize is 8192",
                        "HttpRequestDecoder: maxInitialLineLength was 500, and maxStartLineLength is 4096",
                        "HttpClientCodec: maxInitialLineLength was 4096, and maxStartLineLength is 16384;"
                                + " maxHeaderSize was 8192, and maxFieldSectionSize is 65536");
    }

    @Test
    void aLimitThatIsLoweredIsWarnedOfAndOneThatIsCarriedOverIsNot() throws Exception {
        assertThat(logOf("carriedOver"))
                .satisfiesExactly(
                        line -> assertThat(line).isEqualTo(SERVER),
                        line -> assertThat(line).contains("WARNING", "accepted more", "9000", "8192"));
    }

    @Test
    void newRelicsAgentIsWarnedOf(@TempDir Path directory) throws Exception {
        Path source = Files.writeString(
                directory.resolve("BootstrapAgent.java"), "package com.newrelic.bootstrap; class BootstrapAgent {}");
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", "-d", directory.toString(), source.toString()))
                .isZero();
        assertThat(logOf("constructor", directory)).singleElement().asString().startsWith("WARNING New Relic");
        assertThat(logOf("constructor")).isEmpty();
    }

    static final class Programs {
        private Programs() {}

        private static EmbeddedChannel server(ChannelHandler... handlers) {
            EmbeddedChannel channel = new EmbeddedChannel(handlers);
            Http1ServerCodec.install(channel.pipeline(), Http1Config.stockCompatible());
            return channel;
        }

        private static EmbeddedChannel client(ChannelHandler... handlers) {
            EmbeddedChannel channel = new EmbeddedChannel(handlers);
            Http1ClientCodec.install(channel.pipeline(), Http1Config.stockCompatible());
            return channel;
        }

        static void constructor() {
            new EmbeddedChannel(new Http1ServerCodec()).finish();
        }

        static void bothSides() {
            server(new HttpServerCodec()).finish();
            client(new HttpClientCodec()).finish();
        }

        static void secondCall() {
            EmbeddedChannel channel = server(new HttpServerCodec());
            channel.writeInbound(bytes(GET));
            Http1ServerCodec.install(channel.pipeline());
            channel.finishAndReleaseAll();
        }

        static void http2() {
            EmbeddedChannel channel = server();
            channel.pipeline().addLast(Http2FrameCodecBuilder.forServer().build());
            channel.writeInbound(bytes("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"));
            channel.finishAndReleaseAll();
        }

        static void serverInExchange() {
            EmbeddedChannel channel = new EmbeddedChannel(new HttpServerCodec());
            channel.writeInbound(bytes(GET));
            Http1ServerCodec.install(channel.pipeline());
            channel.finishAndReleaseAll();
        }

        static void clientInExchange() {
            EmbeddedChannel channel = new EmbeddedChannel(new HttpClientCodec());
            channel.writeOutbound(Wire.get());
            Http1ClientCodec.install(channel.pipeline());
            channel.finishAndReleaseAll();
        }

        static void decoderSubclass() {
            server(new HttpRequestDecoder() {}, new HttpResponseEncoder()).finish();
        }

        static void lateEncoderSubclass() {
            EmbeddedChannel channel = client();
            channel.pipeline().addLast(new HttpResponseDecoder(), new HttpRequestEncoder() {});
            channel.writeOutbound(Wire.get());
            channel.finishAndReleaseAll();
        }

        static void lateServer() {
            EmbeddedChannel channel = server();
            channel.pipeline().addFirst(new HttpServerCodec());
            channel.writeInbound(bytes(GET));
            channel.finishAndReleaseAll();
        }

        static void lateClient() {
            EmbeddedChannel channel = client();
            channel.pipeline().addLast(new HttpClientCodec());
            channel.writeOutbound(Wire.get());
            channel.finishAndReleaseAll();
        }

        static void tighterPorts() {
            server(new HttpServerCodec()).finish();
            server(new HttpServerCodec(4096, 1000, 8192)).finish();
            server(new HttpRequestDecoder(500, 8192, 8192), new HttpResponseEncoder())
                    .finish();
            EmbeddedChannel channel = new EmbeddedChannel(new HttpClientCodec());
            Http1ClientCodec.install(channel.pipeline());
            channel.finish();
        }

        static void carriedOver() {
            server(new HttpServerCodec(5000, 9000, 100)).finish();
            HttpDecoderConfig tight = new HttpDecoderConfig().setMaxHeaderSize(1000);
            EmbeddedChannel channel = new EmbeddedChannel(new HttpServerCodec(tight));
            Http1ServerCodec.install(channel.pipeline(), Http1Config.stockCompatible(), tight);
            channel.finish();
        }
    }
}
