package dev.tautwire.netty;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Leniency;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How a client's reads meet removal, other reads and {@code autoRead}. */
class ClientReadingTest {
    private static final String HEAD = "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n";
    private static final String LENIENT_HEAD = HEAD.replace("OK\r", "OK");

    private final EmbeddedChannel channel = new EmbeddedChannel();
    private final List<String> log = new ArrayList<>();
    private String trigger = "";
    private Runnable reaction = () -> {};

    @AfterEach
    void close() {
        channel.finishAndReleaseAll();
    }

    @Test
    void removalInsideABodyHandsOnEveryByteBehindThePiece() {
        start(false);
        on("a", () -> channel.pipeline().remove("codec"));
        receive(HEAD + "1\r\na\r\n");
        assertEquals(List.of("head", "a", "raw \r\n"), log);
    }

    @Test
    void aReadThatAHandlerCausesFollowsWhatIsBuffered() {
        start(false);
        on("a", () -> receive("1\r\nc\r\n0\r\n\r\n"));
        receive(HEAD + "1\r\na\r\n1\r\nb\r\n");
        assertEquals(List.of("head", "a", "b", "c", "end"), log);
    }

    @Test
    void aRemovalForAnEventDoesNotOvertakeItsMessage() {
        start(false);
        on("BARE_LF", () -> channel.pipeline().remove("codec"));
        receive(LENIENT_HEAD + "1\r\na");
        assertEquals(List.of("BARE_LF", "head", "raw 1\r\na"), log);
    }

    @Test
    void aReadForAnEventDoesNotOvertakeItsMessage() {
        start(false);
        on("BARE_LF", () -> receive("1\r\na"));
        receive(LENIENT_HEAD);
        assertEquals(List.of("BARE_LF", "head", "a"), log);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void withAutoReadOffOnlyAReadWithoutAMessageIsRepeated(boolean stock) {
        start(stock);
        channel.config().setAutoRead(false);
        channel.pipeline().addFirst(new ChannelOutboundHandlerAdapter() {
            @Override
            public void read(ChannelHandlerContext ctx) {
                log.add("read");
            }
        });
        List.of(HEAD, "1\r\n", "a", "\r\n").forEach(this::receive);
        channel.pipeline().fireChannelReadComplete();
        assertEquals(List.of("head", "read", "a", "read"), log);
    }

    private void start(boolean stock) {
        ChannelHandler codec = stock ? new HttpClientCodec() : new Http1ClientCodec();
        channel.pipeline().addLast("codec", codec).addLast(new Application());
        channel.writeOutbound(RecordingClient.bodiless("GET", "Host", "a"));
    }

    private void on(String entry, Runnable action) {
        trigger = entry;
        reaction = action;
    }

    private void receive(String input) {
        channel.pipeline().fireChannelRead(Bytes.buffer(input)).fireChannelReadComplete();
    }

    private final class Application extends ChannelInboundHandlerAdapter {
        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            if (message instanceof ByteBuf bytes) {
                note("raw " + bytes.toString(ISO_8859_1));
            } else if (message instanceof HttpContent piece) {
                note(piece instanceof LastHttpContent ? "end" : piece.content().toString(ISO_8859_1));
            } else {
                note("head");
            }
            ReferenceCountUtil.release(message);
        }

        @Override
        public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
            if (event instanceof Leniency leniency) {
                note(leniency.name());
            }
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
            note(cause.toString());
        }

        private void note(String entry) {
            log.add(entry);
            if (entry.equals(trigger)) {
                reaction.run();
            }
        }
    }
}
