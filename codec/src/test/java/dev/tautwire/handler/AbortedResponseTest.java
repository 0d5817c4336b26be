package dev.tautwire.handler;

import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tautwire.netty.stream.ChunkedBody;
import dev.tautwire.netty.stream.ChunkedBodyHandler;
import dev.tautwire.route.Call;
import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.Warnings;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.DefaultChannelPromise;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.stream.ChunkedStream;
import io.netty.util.concurrent.GlobalEventExecutor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.SocketException;
import javax.net.ssl.SSLException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each way in which a handler gives up on a response, as a client on a socket sees it. */
class AbortedResponseTest {
    private final Servers servers = new Servers();
    private final Warnings warnings = new Warnings();

    @AfterEach
    void stop() {
        servers.close();
        warnings.close();
    }

    enum Failure {
        ROUTE_FAILS,
        EXCEPTION_CAUGHT,
        BODY_FAILS,
        INPUT_FAILS,
        INPUT_FAILS_AND_AN_EARLIER_LISTENER_CLOSES,
        INPUT_FAILS_AND_LISTENERS_RUN_LATE,
        CLOSE_DURING_INPUT
    }

    @ParameterizedTest
    @EnumSource
    void aCloseDelimitedBodyEndsInAReset(Failure failure) throws Exception {
        try (Wire wire = Wire.to(servers.start(servers.builder()))) {
            breakOff(wire, "HTTP/1.0", failure);
            assertThatThrownBy(wire::readToEnd).isInstanceOf(SocketException.class);
        }
    }

    @ParameterizedTest
    @EnumSource
    void overTlsItGetsNoCloseNotify(Failure failure) throws Exception {
        try (Wire socket = Wire.to(servers.start(servers.builder().tls(Servers.tls())))) {
            Wire wire = socket.secured("TLSv1.3");
            breakOff(wire, "HTTP/1.0", failure);
            assertThatThrownBy(wire::readToEnd).isInstanceOfAny(SocketException.class, SSLException.class);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aChunkedBodyGetsNoLastChunk(Failure failure) throws Exception {
        try (Wire wire = Wire.to(servers.start(servers.builder()))) {
            breakOff(wire, "HTTP/1.1", failure);
            assertThat(wire.readToEnd()).doesNotContain("0\r\n\r\n");
        }
    }

    @Test
    void aSinkWhoseProducerThrowsEndsInAReset() throws Exception {
        try (Wire wire = Wire.to(servers.start(servers.builder()))) {
            wire.send("GET /held HTTP/1.0\r\n\r\n");
            servers.held
                    .take()
                    .execute(call -> call.events().onReady(() -> {
                        throw new IllegalStateException("no more rows");
                    }));
            assertThatThrownBy(wire::readToEnd).isInstanceOf(SocketException.class);
            Servers.eventually(() -> warnings.messages().toString().contains("no more rows"));
        }
    }

    @Test
    void aCloseAfterAWholeInputIsOrderly() throws Exception {
        try (Wire wire = Wire.to(servers.start(servers.builder()))) {
            begin(wire, "HTTP/1.0").execute(call -> {
                call.channel().writeAndFlush(new ChunkedStream(new ByteArrayInputStream(Bytes.of("rest"))));
                call.channel().close();
            });
            assertThat(wire.readToEnd()).isEqualTo("rest");
        }
    }

    private Call begin(Wire wire, String version) throws Exception {
        wire.send("GET /held " + version + "\r\nHost: a\r\n\r\n");
        Call call = servers.held.take();
        call.channel().pipeline().addLast(new ChunkedBodyHandler());
        call.send(new DefaultHttpResponse(HTTP_1_1, OK));
        call.send(new DefaultHttpContent(Bytes.buffer("half")));
        wire.readThrough("half");
        return call;
    }

    private void breakOff(Wire wire, String version, Failure failure) throws Exception {
        begin(wire, version).execute(call -> {
            Channel channel = call.channel();
            switch (failure) {
                case ROUTE_FAILS -> throw new IllegalStateException("a bug in the route");
                case EXCEPTION_CAUGHT -> channel.pipeline().fireExceptionCaught(new IOException("a fault"));
                case BODY_FAILS -> channel.writeAndFlush(ChunkedBody.from(unreadable(), Runnable::run));
                case INPUT_FAILS -> {
                    channel.write(new ChunkedStream(unreadable()));
                    channel.writeAndFlush(LastHttpContent.EMPTY_LAST_CONTENT);
                }
                case INPUT_FAILS_AND_AN_EARLIER_LISTENER_CLOSES ->
                    channel.writeAndFlush(
                            new ChunkedStream(unreadable()),
                            channel.newPromise().addListener(ChannelFutureListener.CLOSE));
                case INPUT_FAILS_AND_LISTENERS_RUN_LATE -> {
                    channel.writeAndFlush(
                            new ChunkedStream(unreadable()),
                            new DefaultChannelPromise(channel, GlobalEventExecutor.INSTANCE));
                    channel.writeAndFlush(LastHttpContent.EMPTY_LAST_CONTENT);
                }
                case CLOSE_DURING_INPUT -> {
                    channel.write(new ChunkedStream(new ByteArrayInputStream(Bytes.of("rest"))));
                    channel.write(ChunkedBody.from(InputStream.nullInputStream(), task -> {}));
                    channel.close();
                }
            }
        });
    }

    private static InputStream unreadable() throws IOException {
        InputStream stream = InputStream.nullInputStream();
        stream.close();
        return stream;
    }
}
