package dev.tautwire.handler;

import dev.tautwire.handler.internal.SocketDeadline;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.internal.channel.EndOfInput;
import dev.tautwire.netty.internal.channel.SocketClose;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler.Sharable;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.concurrent.TimeUnit;

/**
 * Takes the end of input to mean that the client has left. It goes between TLS and the codec, where no held request
 * delays the event.
 */
@Sharable
final class AbortAtEndOfInput extends ChannelInboundHandlerAdapter {
    static final AbortAtEndOfInput INSTANCE = new AbortAtEndOfInput();

    /** Enough for an orderly close, unless it waits for the client to read. */
    private static final long PATIENCE_MILLIS = 100;

    private AbortAtEndOfInput() {}

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        ctx.fireUserEventTriggered(event);
        Channel channel = ctx.channel();
        if (EndOfInput.isSignalledBy(event) && channel.isOpen()) {
            // Not a plain close: a client that is still reading must not take half a body for the whole.
            Http1ServerCodec.abortResponse(channel);
            SocketDeadline.after(channel, PATIENCE_MILLIS, TimeUnit.MILLISECONDS, SocketClose::reset);
        }
    }
}
