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
 * Adds a Server field to each final response that has none, the codec's own included. It goes after the codec. A
 * response's fields are changed in place, so they must be read-only if threads share them.
 */
@ChannelHandler.Sharable
public final class ServerHeaderHandler extends ChannelDuplexHandler {
    private final AsciiString value;

    /**
     * Names the server so.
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
