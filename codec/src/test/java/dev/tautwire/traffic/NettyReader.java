package dev.tautwire.traffic;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tautwire.netty.Http1ClientCodec;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.PrematureChannelClosureException;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.List;
import java.util.function.BiFunction;

/** Runs traffic through a Netty codec, ours or the stock one, and fails if it leaks or throws what it should not. */
public final class NettyReader extends SimpleChannelInboundHandler<HttpObject> {
    private final Transcript transcript = new Transcript();
    private final Traffic traffic;
    private Throwable unexpected;

    private NettyReader(Traffic traffic) {
        this.traffic = traffic;
    }

    public static ChannelHandler ours(Role sender, Http1Config config) {
        return sender == Role.CLIENT ? new Http1ServerCodec(config) : new Http1ClientCodec(config);
    }

    public static ChannelHandler stock(Role sender) {
        return sender == Role.CLIENT
                ? new HttpServerCodec(1 << 14, 1 << 16, 1 << 13)
                : new HttpClientCodec(1 << 14, 1 << 16, 1 << 13);
    }

    public static Transcript read(ChannelHandler codec, Traffic traffic, List<byte[]> reads) {
        return read(
                codec,
                traffic,
                reads,
                (allocator, read) -> allocator.heapBuffer().writeBytes(read));
    }

    public static Transcript read(
            ChannelHandler codec,
            Traffic traffic,
            List<byte[]> reads,
            BiFunction<ByteBufAllocator, byte[], ByteBuf> carrier) {
        NettyReader reader = new NettyReader(traffic);
        CountingAllocator allocator = new CountingAllocator();
        EmbeddedChannel channel = new EmbeddedChannel(codec, reader);
        channel.config().setAllocator(allocator);
        reader.sendRequests(channel);
        for (int index = 0; index < reads.size() && channel.isOpen(); index++) {
            reader.transcript.received(reads.get(index).length);
            channel.writeInbound(carrier.apply(allocator, reads.get(index)));
        }
        channel.pipeline().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);
        channel.finishAndReleaseAll();
        if (reader.unexpected != null) {
            throw new AssertionError(traffic.toString(), reader.unexpected);
        }
        allocator.assertAllReleased();
        return reader.transcript;
    }

    private void sendRequests(EmbeddedChannel channel) {
        if (traffic.sender() == Role.SERVER) {
            for (String method : traffic.methods()) {
                channel.writeOutbound(new DefaultFullHttpRequest(
                        HttpVersion.HTTP_1_1, HttpMethod.valueOf(method), "/", Unpooled.EMPTY_BUFFER));
            }
        }
    }

    @Override
    protected void channelRead0(ChannelHandlerContext ctx, HttpObject message) {
        if (message.decoderResult().isFailure()) {
            Throwable cause = message.decoderResult().cause();
            transcript.fault(cause.toString(), cause instanceof PrematureChannelClosureException);
        } else if (message instanceof HttpRequest head) {
            transcript.head(head.method() + " " + head.uri() + " " + head.protocolVersion(), head.headers());
        } else if (message instanceof HttpResponse head) {
            transcript.head(head.protocolVersion() + " " + head.status(), head.headers());
        } else {
            content(ctx, (HttpContent) message);
        }
    }

    private void content(ChannelHandlerContext ctx, HttpContent piece) {
        transcript.data(piece.content().toString(ISO_8859_1));
        if (piece instanceof LastHttpContent last) {
            transcript.end(last.trailingHeaders());
            if (traffic.sender() == Role.CLIENT) {
                // Not a 2xx, which would open a tunnel after CONNECT.
                ctx.writeAndFlush(new DefaultFullHttpResponse(
                        HttpVersion.HTTP_1_1, HttpResponseStatus.NOT_FOUND, Unpooled.EMPTY_BUFFER));
            }
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        if (event instanceof RefusalEvent refusal) {
            transcript.fault(refusal.cause());
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        if (cause.getCause() instanceof RemoteProtocolException fault) {
            transcript.fault(fault);
        } else {
            unexpected = cause;
        }
    }
}
