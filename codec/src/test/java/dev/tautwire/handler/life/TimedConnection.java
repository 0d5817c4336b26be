package dev.tautwire.handler.life;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Http1Config;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.ReferenceCountUtil;
import java.util.ArrayList;
import java.util.List;

/** A server connection in memory, whose time passes only when told, and whose peer can stop reading. */
final class TimedConnection implements AutoCloseable {
    static final String GET = "GET / HTTP/1.1\r\nHost: a\r\n\r\n";
    static final String POST = "POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 100\r\n\r\n";
    static final String UPGRADE = "GET / HTTP/1.1\r\nHost: a\r\nConnection: upgrade\r\nUpgrade: other\r\n\r\n";
    private static final int STEP_MILLIS = 50;

    final Http1ServerCodec codec;
    /** Request targets, kinds of refusal, and other user events. */
    final List<Object> seen = new ArrayList<>();

    final EmbeddedChannel channel = new EmbeddedChannel() {
        @Override
        protected void doWrite(ChannelOutboundBuffer buffer) throws Exception {
            if (peerReads) {
                super.doWrite(buffer);
            }
        }
    };

    boolean peerReads = true;
    private long millis;

    TimedConnection() {
        this(Http1Config.defaults());
    }

    TimedConnection(Http1Config config) {
        codec = new Http1ServerCodec(config);
        channel.freezeTime();
    }

    TimedConnection start(ChannelHandler... handlers) {
        channel.pipeline().addLast(codec).addLast(handlers).addLast(new Application());
        return this;
    }

    long nanoTime() {
        return MILLISECONDS.toNanos(millis);
    }

    void pass(double seconds) {
        for (long end = millis + Math.round(seconds * 1000); millis < end; ) {
            millis += STEP_MILLIS;
            channel.advanceTimeBy(STEP_MILLIS, MILLISECONDS);
            channel.runPendingTasks();
        }
    }

    void receive(String input) {
        channel.writeInbound(Bytes.buffer(input));
    }

    void respond(String body) {
        send(new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK, Bytes.buffer(body)));
    }

    void sendHead(int status) {
        send(new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.valueOf(status)));
    }

    void send(Object message) {
        channel.pipeline().writeAndFlush(message);
        channel.runPendingTasks();
    }

    /** What the peer has been sent since the last call. */
    String sent() {
        StringBuilder output = new StringBuilder();
        for (ByteBuf written; (written = channel.readOutbound()) != null; ) {
            output.append(Bytes.consume(written));
        }
        return output.toString();
    }

    boolean isOpen() {
        return channel.isOpen();
    }

    @Override
    public void close() {
        channel.finishAndReleaseAll();
    }

    private final class Application extends ChannelInboundHandlerAdapter {
        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            if (message instanceof HttpRequest request) {
                seen.add(request.uri());
            }
            ReferenceCountUtil.release(message);
        }

        @Override
        public void channelReadComplete(ChannelHandlerContext ctx) {
            ctx.flush();
        }

        @Override
        public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
            seen.add(event instanceof RefusalEvent refusal ? refusal.cause().kind() : event);
        }
    }
}
