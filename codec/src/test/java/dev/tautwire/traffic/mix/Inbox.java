package dev.tautwire.traffic.mix;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.ArrayList;
import java.util.List;

/** Notes each message that ends as its number and body, and anything that is malformed. */
final class Inbox extends SimpleChannelInboundHandler<Object> {
    final List<String> messages = new ArrayList<>();
    final List<String> errors = new ArrayList<>();
    Runnable afterMessage = () -> {};
    private final StringBuilder current = new StringBuilder();

    @Override
    protected void channelRead0(ChannelHandlerContext ctx, Object message) {
        if (!(message instanceof HttpObject object) || object.decoderResult().isFailure()) {
            messages.add("unreadable");
            return;
        }
        if (message instanceof HttpMessage head) {
            current.setLength(0);
            current.append(head.headers().get(Trip.NUMBER)).append(':');
        }
        if (message instanceof HttpContent piece) {
            current.append(piece.content().toString(ISO_8859_1));
        }
        if (message instanceof LastHttpContent) {
            messages.add(current.toString());
            afterMessage.run();
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        errors.add(cause.toString());
    }
}
