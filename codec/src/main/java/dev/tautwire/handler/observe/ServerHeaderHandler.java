package dev.tautwire.handler.observe;

import dev.tautwire.handler.internal.HttpMessages;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.util.AsciiString;

/**
 * Adds a Server header to each final response that has none, including the codec's own. Add it after the codec. A
 * response's headers are modified in place, so headers that threads share must be {@code ReadOnlyHttpHeaders}.
 */
@ChannelHandler.Sharable
public final class ServerHeaderHandler extends ChannelDuplexHandler {
    private final AsciiString value;

    /**
     * Sends this value.
     *
     * @throws IllegalArgumentException unless the value is printable ASCII, with no blank at either end
     */
    public ServerHeaderHandler(String value) {
        if (!value.matches("[!-~]([ -~]*[!-~])?")) {
            throw new IllegalArgumentException("the Server field must be printable ASCII, with no blank at either end");
        }
        this.value = new AsciiString(value);
    }

    @Override
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        HttpResponse head = HttpMessages.asFinalResponse(message);
        if (head == null || head.headers().contains(HttpHeaderNames.SERVER)) {
            ctx.write(message, promise);
            return;
        }
        HttpResponse response = HttpMessages.writable(head);
        response.headers().add(HttpHeaderNames.SERVER, value);
        ctx.write(response, promise);
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        HttpHeaders answer = HttpMessages.codecAnswerFields(event);
        if (answer != null && !answer.contains(HttpHeaderNames.SERVER)) {
            answer.add(HttpHeaderNames.SERVER, value);
        }
        ctx.fireUserEventTriggered(event);
    }
}
