package dev.tautwire.fault;

import dev.tautwire.netty.Http1ClientCodec;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Violation;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.ReferenceCountUtil;
import java.util.ArrayList;
import java.util.List;

/** Endless input, one for each limit. In its start, {@code ^} is an unfinished start line and {@code @} a whole one. */
enum Flood {
    EMPTY_LINES("", "\r\n", Violation.TOO_MANY_EMPTY_LINES),
    START_LINE("^", "a", Violation.START_LINE_TOO_LONG),
    FIELD_NAME("@", "a", Violation.FIELDS_TOO_LARGE),
    FIELD_VALUE("@A: ", "a", Violation.FIELDS_TOO_LARGE),
    LONG_FIELDS("@", "A: " + "a".repeat(1000) + "\r\n", Violation.FIELDS_TOO_LARGE),
    SHORT_FIELDS("@", "A:\r\n", Violation.TOO_MANY_FIELDS),
    CHUNK_LINE(Flood.CHUNKED + "1;", "a", Violation.CHUNK_LINE_TOO_LONG),
    CHUNK_EXTENSIONS(Flood.CHUNKED, "1;" + "a".repeat(1000) + "\r\nb\r\n", Violation.CHUNK_EXTENSIONS_TOO_LARGE),
    TRAILER_VALUE(Flood.CHUNKED + "0\r\nA: ", "a", Violation.FIELDS_TOO_LARGE),
    TRAILERS(Flood.CHUNKED + "0\r\n", "A:\r\n", Violation.TOO_MANY_FIELDS),
    DECLARED_BODY("@Content-Length: 9000000000000\r\n\r\n", "a", Violation.BODY_TOO_LARGE),
    CHUNKED_BODY(Flood.CHUNKED, "400\r\n" + "a".repeat(1024) + "\r\n", Violation.BODY_TOO_LARGE);

    private static final String CHUNKED = "@Transfer-Encoding: chunked\r\n\r\n";
    private static final int READ_SIZE = 4096;
    private static final int MAX_BODY_SIZE = 64 * 1024;
    /** Four times the memory, so that input which is kept ends the JVM. */
    private static final long GIVE_UP_AT = 256L << 20;

    final Violation expected;
    private final String start;
    private final String repeated;

    Flood(String start, String repeated, Violation expected) {
        this.start = start;
        this.repeated = repeated;
        this.expected = expected;
    }

    /** Prints a line for each flood and direction: the two, the verdicts, and the bytes that it took. */
    public static void main(String[] args) {
        Http1Config config = Http1Config.builder().maxBodySize(MAX_BODY_SIZE).build();
        for (Flood flood : values()) {
            EmbeddedChannel server = new EmbeddedChannel(new Http1ServerCodec(config));
            System.out.println(flood + " request " + flood.pour(server, "POST /", " HTTP/1.1\r\nHost: a\r\n"));
            EmbeddedChannel client = new EmbeddedChannel(new Http1ClientCodec(config));
            client.writeOutbound(new DefaultFullHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.GET, "/"));
            System.out.println(flood + " response " + flood.pour(client, "HTTP/1.1 200 OK", "\r\n"));
        }
    }

    private String pour(EmbeddedChannel channel, String openLine, String restOfLine) {
        Verdicts verdicts = new Verdicts();
        channel.pipeline().addLast(verdicts);
        String read = start.replace("^", openLine).replace("@", openLine + restOfLine);
        long poured = 0;
        while (channel.isOpen() && poured < GIVE_UP_AT) {
            channel.writeInbound(Bytes.buffer(read));
            poured += read.length();
            read = repeated.repeat(READ_SIZE / repeated.length());
        }
        channel.finishAndReleaseAll();
        return verdicts.seen + " " + poured;
    }

    private static final class Verdicts extends ChannelInboundHandlerAdapter {
        final List<Object> seen = new ArrayList<>();

        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            ReferenceCountUtil.release(message);
        }

        @Override
        public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
            if (event instanceof RefusalEvent refusal) {
                seen.add(refusal.cause().kind());
            }
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext ctx, Throwable error) {
            seen.add(error.getCause() instanceof RemoteProtocolException fault ? fault.kind() : error);
        }
    }
}
