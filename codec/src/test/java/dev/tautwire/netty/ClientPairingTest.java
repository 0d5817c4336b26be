package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.last;
import static dev.tautwire.netty.Messages.piece;
import static dev.tautwire.netty.RecordingClient.bodiless;
import static dev.tautwire.netty.RecordingClient.streamed;
import static dev.tautwire.netty.RecordingClient.whole;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.Split;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.LocalProtocolException;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpRequestEncoder;
import io.netty.util.ReferenceCountUtil;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ClientPairingTest {
    private static final String SIZED_HEAD = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\n";
    private static final String OK = SIZED_HEAD + "ok";
    private static final String LARGE = "a".repeat(10_000);
    private static final String CONTINUE = "HTTP/1.1 100 Continue\r\n\r\n";
    private static final String SWITCHING = "HTTP/1.1 101 Switching Protocols\r\nUpgrade: x\r\n\r\n";

    private final Http1ClientCodec codec = new Http1ClientCodec();

    @AutoClose
    private final EmbeddedClient client = new EmbeddedClient(codec);

    @Test
    void pipelinedResponsesAreFramedByTheirOwnRequests() {
        for (Split split : Split.of(Bytes.of(OK + CONTINUE + SIZED_HEAD + OK + SIZED_HEAD))) {
            try (EmbeddedClient each = new EmbeddedClient(new Http1ClientCodec())) {
                each.write(bodiless("GET"), bodiless("HEAD"), bodiless("POST"), bodiless("HEAD"));
                split.reads().forEach(read -> each.receive(Bytes.text(read)));
                each.peerCloses();

                assertThat(each.log).as("%s", split).containsExactly("200 ok", "100", "200", "200 ok", "200");
            }
        }
    }

    @Test
    void reuseIsKnownWhenTheLastResponseEnds() {
        List<Boolean> reusable = new ArrayList<>();
        client.app.onComplete = ctx -> reusable.add(codec.isReusable());
        assertThat(codec.isReusable()).isTrue();

        client.write(bodiless("GET"), bodiless("GET"));
        client.receive(CONTINUE + OK + OK);
        client.peerCloses();

        assertThat(reusable).containsExactly(false, false, true);
        assertThat(codec.isReusable()).isFalse();
    }

    @ParameterizedTest
    @CsvSource({
        "keep-alive, 1.1, keep-alive, true",
        "close, 1.1, keep-alive, false",
        "keep-alive, 1.1, close, false",
        "keep-alive, 1.0, other, false",
        "keep-alive, 1.0, Keep-Alive, true"
    })
    void eitherSideCanEndTheConnection(String ours, String version, String theirs, boolean reusable) {
        client.write(bodiless("GET", "connection", ours));
        client.receive("HTTP/" + version + " 204 No Content\r\nConnection: " + theirs + "\r\n\r\n");

        assertThat(codec.isReusable()).isEqualTo(reusable);
        assertThat(client.write(bodiless("GET")).isSuccess()).isEqualTo(reusable);
    }

    @Test
    void anEarlyResponseLeavesTheConnectionBusyUntilTheRequestEnds() {
        client.write(streamed("PUT"), piece("a"));
        client.receive(OK);
        assertThat(codec.isReusable()).isFalse();

        client.write(last("b"));
        assertThat(codec.isReusable()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aBodyHeldBackForContinueSpoilsTheConnectionOnlyIfItIsNeverAskedFor(boolean askedFor) {
        client.write(streamed("PUT", "expect", "100-continue"));
        client.receive(askedFor ? CONTINUE + OK : OK);
        client.write(last("a"));

        assertThat(codec.isReusable()).isEqualTo(askedFor);
    }

    @Test
    void aBodySentWholeWithoutWaitingForContinueDoesNotSpoilTheConnection() {
        client.write(streamed("PUT", "expect", "100-continue"), last("a"));
        client.receive(OK);

        assertThat(codec.isReusable()).isTrue();
    }

    @Test
    void aSurplusResponseIsNeverTakenForTheNextAnswer() {
        List<Throwable> refusals = new ArrayList<>();
        client.app.onComplete =
                ctx -> refusals.add(ctx.writeAndFlush(bodiless("GET")).cause());
        client.write(bodiless("GET"));

        client.receive(OK + OK);

        assertThat(client.log).containsExactly("200 ok", "!UNREQUESTED_RESPONSE");
        assertThat(refusals.get(0)).hasCauseInstanceOf(LocalProtocolException.class);
        assertThat(client.channel.isOpen()).isFalse();
    }

    @Test
    void aResponseOnAnIdleConnectionClosesIt() {
        client.receive("HTTP/1.1 408 Request Timeout\r\n\r\n");

        assertThat(client.log).containsExactly("!UNREQUESTED_RESPONSE");
        assertThat(client.channel.isOpen()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {OK, "HTTP/1.1 200 OK\r\n\r\nok"})
    void aPipelinedRequestThatIsNeverAnsweredIsAnError(String first) {
        client.write(bodiless("GET"), bodiless("GET"));
        client.receive(first);
        client.peerCloses();

        assertThat(client.log).containsExactly("200 ok", "!MISSING_RESPONSE");
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "9, 1", "39, 1"})
    void onlyAMissingResponseCanGoUnreported(int received, int errors) {
        Http1Config config = Http1Config.builder().failOnMissingResponse(false).build();
        try (EmbeddedClient quiet = new EmbeddedClient(new Http1ClientCodec(config))) {
            quiet.write(bodiless("GET"));
            quiet.receive(OK.substring(0, received));
            quiet.peerCloses();

            assertThat(quiet.log).filteredOn(entry -> entry.contains("!")).hasSize(errors);
        }
    }

    @ParameterizedTest
    @CsvSource({"0, MISSING_RESPONSE", "9, INCOMPLETE_HEAD", "39, INCOMPLETE_BODY"})
    void halfClosureNamesWhatIsMissingOnce(int received, String kind) {
        client.write(bodiless("GET"));
        client.receive(OK.substring(0, received));
        client.channel.pipeline().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);
        client.channel.runPendingTasks();

        assertThat(client.log).containsExactly("!" + kind);
        assertThat(client.channel.isOpen()).isFalse();
    }

    @Test
    void aResetDoesNotCompleteABodyThatEndsWithTheConnection() {
        client.write(bodiless("GET"));
        client.receive("HTTP/1.1 200 OK\r\n\r\nok");
        client.channel.pipeline().fireExceptionCaught(new IOException("reset"));
        client.peerCloses();

        assertThat(client.log).containsExactly("IOException", "!INCOMPLETE_BODY");
    }

    @Test
    void norDoesTheCloseThatFollowsAFailedWrite() {
        client.write(streamed("PUT"));
        client.receive("HTTP/1.1 200 OK\r\n\r\nok");
        client.channel.pipeline().addFirst(new ChannelOutboundHandlerAdapter() {
            @Override
            public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
                ReferenceCountUtil.release(message);
                promise.setFailure(new IOException("broken pipe"));
            }
        });
        client.write(piece("a"));
        client.peerCloses();

        assertThat(client.log).containsExactly("!INCOMPLETE_BODY");
    }

    @ParameterizedTest
    @CsvSource({"0, !MISSING_RESPONSE", "9, !INCOMPLETE_HEAD", "39, !INCOMPLETE_BODY"})
    void aCloseDuringAnUploadStillNamesWhatIsMissing(int received, String fault) {
        client.channel.write(whole("PUT", "/", LARGE));
        client.receive(OK.substring(0, received));
        client.peerCloses();

        assertThat(client.log).containsExactly(fault);
    }

    @Test
    void aCloseDuringAnUploadStillEndsABodyWithoutALength() {
        client.write(streamed("PUT"));
        client.channel.write(piece("a")).addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
        client.receive("HTTP/1.1 413 Content Too Large\r\n\r\nno");
        client.peerCloses();

        assertThat(client.log).containsExactly("413 no");
    }

    @Test
    void aRefusedRequestWithAVoidPromiseIsNoFaultOfTheTransport() {
        client.channel.writeAndFlush(whole("GET", "no-slash", ""), client.channel.voidPromise());
        client.write(bodiless("GET"));
        client.receive("HTTP/1.1 200 OK\r\n\r\nok");
        client.peerCloses();

        assertThat(client.log).containsExactly("EncoderException", "200 ok");
    }

    @Test
    void ourOwnCloseIsNeitherAnErrorNorTheEndOfABody() {
        client.write(bodiless("GET"));
        client.receive("HTTP/1.1 200 OK\r\n\r\nok");
        client.channel.close();

        assertThat(client.log).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {200, 204, 299})
    void anySuccessOfConnectOpensATunnelWhateverItsFieldsSay(int status) {
        client.write(bodiless("CONNECT"));
        client.receive("HTTP/1.1 " + status + " Fine\r\nContent-Length: 2\r\n\r\n" + OK);
        client.sent();
        client.write(Bytes.buffer("ping"));
        client.peerCloses();

        assertThat(client.log).containsExactly(String.valueOf(status), "raw " + OK);
        assertThat(client.sent()).isEqualTo("ping");
    }

    @Test
    void aTunnelOpensEvenIfTheEndOfConnectWasNotWritten() {
        client.write(streamed("CONNECT"));
        client.receive("HTTP/1.1 200 OK\r\n\r\n");
        client.write(Bytes.buffer("ping"));

        assertThat(client.sent()).isEqualTo("CONNECT a:443 HTTP/1.1\r\n\r\nping");
    }

    @Test
    void aRefusedConnectHasABodyAndMayBeTriedAgain() {
        client.write(bodiless("CONNECT"));
        client.receive("HTTP/1.1 407 Who\r\nContent-Length: 2\r\n\r\nno");

        assertThat(client.log).containsExactly("407 no");
        assertThat(codec.isReusable()).isTrue();
    }

    @Test
    void aSwitchWaitsForTheRestOfTheRequestBody() {
        client.write(streamed("POST", "upgrade", "x"));
        client.sent();
        client.receive(SWITCHING + "hello");
        client.write(last("a"), Bytes.buffer("ping"));

        assertThat(client.log).containsExactly("101", "raw hello");
        assertThat(client.sent()).isEqualTo("1\r\na\r\n0\r\n\r\nping");
        assertThat(codec.isReusable()).isFalse();
    }

    @Test
    void nothingIsPipelinedBehindAnOfferAndADeclinedOneLeavesNoTrace() {
        List<String> handlers = client.channel.pipeline().names();
        client.write(bodiless("GET", "upgrade", "x"));
        assertThat(client.write(bodiless("GET")).cause()).hasCauseInstanceOf(LocalProtocolException.class);

        client.receive(OK);

        assertThat(codec.isReusable()).isTrue();
        assertThat(client.channel.pipeline().names()).isEqualTo(handlers);
    }

    @Test
    void leniencyIsReportedAndTwoFramingsEndTheConnection() {
        Leniency both = Leniency.TRANSFER_ENCODING_WITH_CONTENT_LENGTH;
        Http1ClientCodec lenient = new Http1ClientCodec(Http1Config.builder()
                .responseLeniencies(both, Leniency.BLANKS_AFTER_CHUNK_SIZE)
                .build());
        try (EmbeddedClient other = new EmbeddedClient(lenient)) {
            other.write(bodiless("GET"));
            other.receive(
                    "HTTP/1.1 200 OK\r\nContent-Length: 1\r\nTransfer-Encoding: chunked\r\n\r\n2 \r\nok\r\n0\r\n\r\n");

            assertThat(other.log).containsExactly("200 ok");
            assertThat(other.app.events).containsExactly(both, Leniency.BLANKS_AFTER_CHUNK_SIZE);
            assertThat(lenient.isReusable()).isFalse();
        }
    }

    @Test
    void eachConstructorAppliesItsLimits() {
        assertRefused(new Http1ClientCodec(10, 100, 100), "!START_LINE_TOO_LONG");
        assertRefused(new Http1ClientCodec(new HttpDecoderConfig().setMaxHeaderSize(5)), "!FIELDS_TOO_LARGE");
        assertRefused(new Http1ClientCodec(Http1Config.builder().maxBodySize(1).build()), "!BODY_TOO_LARGE");
    }

    private static void assertRefused(Http1ClientCodec limited, String fault) {
        try (EmbeddedClient other = new EmbeddedClient(limited)) {
            other.write(bodiless("GET"));
            other.receive(OK);
            assertThat(other.log).containsExactly(fault);
        }
    }

    @Test
    void theTwoHalvesShareWhatWasAsked() {
        Http1ResponseDecoder decoder = new Http1ResponseDecoder();
        try (EmbeddedClient halves = new EmbeddedClient(new Http1RequestEncoder(), decoder)) {
            halves.write(bodiless("HEAD"));
            halves.receive(SIZED_HEAD);

            assertThat(halves.log).containsExactly("200");
            assertThat(decoder.isReusable()).isTrue();
        }
    }

    @Test
    void theDecoderAloneTakesEachResponseToAnswerAGet() {
        try (EmbeddedClient alone = new EmbeddedClient(new HttpRequestEncoder(), new Http1ResponseDecoder())) {
            alone.receive(OK + CONTINUE + OK + SWITCHING + "hello");

            assertThat(alone.log).containsExactly("200 ok", "100", "200 ok", "101", "raw hello");
        }
    }
}
