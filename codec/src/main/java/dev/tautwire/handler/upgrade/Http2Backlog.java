package dev.tautwire.handler.upgrade;

import dev.tautwire.handler.internal.HeldOutput;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http2.Http2CodecUtil;
import io.netty.handler.codec.http2.Http2Connection;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2FrameCodec;
import io.netty.handler.codec.http2.Http2FrameCodecBuilder;
import io.netty.handler.codec.http2.Http2FrameLogger;
import io.netty.handler.logging.LogLevel;

/**
 * Measures how long HTTP/2 output has waited for the peer's flow-control window. It is a frame logger that logs nothing,
 * because that is the only hook that reports each DATA frame as it is sent.
 */
final class Http2Backlog extends Http2FrameLogger implements HeldOutput {
    private boolean stalled;
    private long stalledSince;

    Http2Backlog() {
        super(LogLevel.TRACE);
    }

    @Override
    public boolean isEnabled() {
        return false;
    }

    @Override
    public void logData(
            Direction direction, ChannelHandlerContext ctx, int streamId, ByteBuf data, int padding, boolean last) {
        if (direction == Direction.OUTBOUND && (data.isReadable() || last)) {
            stalled = false;
        }
    }

    @Override
    public long stalledNanos(Channel channel, long now) {
        Http2FrameCodec codec = channel.pipeline().get(Http2FrameCodec.class);
        boolean waiting = codec != null && hasWaitingStream(codec.connection());
        if (!waiting || !stalled) {
            stalledSince = now;
        }
        stalled = waiting;
        return now - stalledSince;
    }

    private static boolean hasWaitingStream(Http2Connection connection) {
        try {
            return connection.forEachActiveStream(
                            stream -> !connection.remote().flowController().hasFlowControlled(stream))
                    != null;
        } catch (Http2Exception visitorFailed) {
            throw new IllegalStateException(visitorFailed);
        }
    }

    // Not in H2cUpgrader, which must load without the HTTP/2 jar in order to say that it is missing.
    /** By default a close would cut off the streams under way. */
    Http2FrameCodec newFrameCodec() {
        return Http2FrameCodecBuilder.forServer()
                .frameLogger(this)
                .gracefulShutdownTimeoutMillis(Http2CodecUtil.DEFAULT_GRACEFUL_SHUTDOWN_TIMEOUT_MILLIS)
                .build();
    }
}
