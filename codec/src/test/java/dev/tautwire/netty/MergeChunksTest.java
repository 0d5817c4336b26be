package dev.tautwire.netty;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.RemoteProtocolException;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class MergeChunksTest {
    private static final String THREE = "2\r\nab\r\n1;n=v\r\nc\r\n00000003\r\ndef\r\n";

    enum Receiver {
        SERVER,
        CLIENT,
        INSTALLED_SERVER,
        INSTALLED_CLIENT;

        Http1Config.Builder usual() {
            return this == SERVER || this == CLIENT ? Http1Config.builder() : Http1Config.stockCompatible().toBuilder();
        }

        Http1Config.Builder merging() {
            return usual().mergeChunks(true);
        }

        /** What the application gets of a chunked body that arrives in these reads. */
        List<String> receive(Http1Config.Builder builder, String... reads) {
            Http1Config config = builder.build();
            EmbeddedChannel channel = new EmbeddedChannel();
            switch (this) {
                case SERVER -> channel.pipeline().addLast(new Http1ServerCodec(config));
                case CLIENT -> channel.pipeline().addLast(new Http1ClientCodec(config));
                case INSTALLED_SERVER ->
                    Http1ServerCodec.install(channel.pipeline().addLast(new HttpServerCodec()), config);
                case INSTALLED_CLIENT ->
                    Http1ClientCodec.install(channel.pipeline().addLast(new HttpClientCodec()), config);
            }
            return feed(channel, this == CLIENT || this == INSTALLED_CLIENT, reads);
        }
    }

    private static List<String> feed(EmbeddedChannel channel, boolean client, String... reads) {
        Pieces pieces = new Pieces();
        channel.pipeline().addLast(pieces);
        if (client) {
            channel.writeOutbound(RecordingClient.bodiless("GET", "Host", "a"));
        }
        String start = client ? "HTTP/1.1 200 OK" : "POST / HTTP/1.1\r\nHost: a";
        channel.writeInbound(Bytes.buffer(start + "\r\nTransfer-Encoding: chunked\r\n\r\n"));
        for (int i = 0; i < reads.length && channel.isOpen(); i++) {
            ByteBuf read = Bytes.buffer(reads[i]);
            channel.writeInbound(read.retainedDuplicate());
            assertEquals(reads[i], Bytes.consume(read), "the input was changed");
        }
        List<String> log = List.copyOf(pieces.log);
        channel.finishAndReleaseAll();
        return log;
    }

    @ParameterizedTest
    @EnumSource
    void eachChunkIsAPieceUnlessAskedOtherwise(Receiver receiver) {
        assertFalse(receiver.usual().build().mergeChunks());
        assertEquals(List.of("ab", "c", "def", "[]"), receiver.receive(receiver.usual(), THREE + "0\r\n\r\n"));
    }

    @ParameterizedTest
    @EnumSource
    void theChunksOfAReadAreOnePiece(Receiver receiver) {
        assertEquals(List.of("abcdef", "[T]"), receiver.receive(receiver.merging(), THREE + "0\r\nT: v\r\n\r\n"));
    }

    @ParameterizedTest
    @EnumSource
    void nothingWaitsForALaterRead(Receiver receiver) {
        assertEquals(List.of("abcdefg"), receiver.receive(receiver.merging(), THREE + "3\r\ng"));
        assertEquals(
                List.of("abcdefg", "hij", "k"),
                receiver.receive(receiver.merging(), THREE + "3\r\ng", "hi\r\n1\r\nj\r\n1", "\r\nk\r\n"));
    }

    @ParameterizedTest
    @EnumSource
    void aChunkThatDoesNotFitBeginsTheNextPiece(Receiver receiver) {
        assertEquals(
                List.of("abc", "def", "ghij", "klmn"),
                receiver.receive(receiver.merging().maxPieceSize(4), THREE + "6\r\nghijkl\r\n2\r\nmn\r\n"));
    }

    @Test
    void aPartialChunkIsHeldBackWhereTheStockSwitchSaysSo() {
        Http1ResponseDecoder decoder = new Http1ResponseDecoder(
                Receiver.CLIENT.merging().build(), new HttpDecoderConfig().setAllowPartialChunks(false));
        EmbeddedChannel channel = new EmbeddedChannel(decoder, new Http1RequestEncoder());
        assertEquals(List.of("abcdef", "ghi"), feed(channel, true, THREE + "3\r\ng", "hi\r\n"));
    }

    @ParameterizedTest
    @EnumSource
    void aFaultFollowsTheDataBeforeItWhereverTheReadsEnd(Receiver receiver) {
        for (String bad : List.of("x\r\n", "1\nz\r\n", "1\r\ngh\r\n", "9\r\n123456789\r\n", "0\r\n: v\r\n\r\n")) {
            String body = THREE + bad;
            List<String> unmerged = receiver.receive(receiver.usual().maxBodySize(10), body);
            assertEquals('!', unmerged.get(unmerged.size() - 1).charAt(0));
            for (int cut = 0; cut < body.length(); cut++) {
                List<String> merged = receiver.receive(
                        receiver.merging().maxBodySize(10), body.substring(0, cut), body.substring(cut));
                assertEquals(String.join("", unmerged), String.join("", merged), "cut at " + cut);
            }
        }
    }

    /** Logs each piece's data, the names of the trailers, and a fault with its offset. */
    private static final class Pieces extends ChannelInboundHandlerAdapter {
        final List<String> log = new ArrayList<>();

        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            if (message instanceof HttpContent piece && piece.decoderResult().isFailure()) {
                logFault(piece.decoderResult().cause().getSuppressed()[0]);
            } else if (message instanceof LastHttpContent last) {
                log.add(last.content().toString(ISO_8859_1)
                        + last.trailingHeaders().names());
            } else if (message instanceof HttpContent piece) {
                log.add(piece.content().toString(ISO_8859_1));
            }
            ReferenceCountUtil.release(message);
        }

        @Override
        public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
            if (event instanceof RefusalEvent refusal) {
                logFault(refusal.cause());
            }
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext ctx, Throwable error) {
            logFault(error.getCause());
        }

        private void logFault(Throwable cause) {
            RemoteProtocolException fault = (RemoteProtocolException) cause;
            log.add("!" + fault.kind() + " at " + fault.offset());
        }
    }
}
