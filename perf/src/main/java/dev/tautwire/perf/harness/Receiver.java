package dev.tautwire.perf.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An application that takes a message in, whole or in pieces, and acts at its end. */
public final class Receiver extends ChannelInboundHandlerAdapter {
    private final Consumer<HttpRequest> atRequest;
    private final Consumer<ChannelHandlerContext> atEnd;
    private @Nullable StringBuilder recording;

    public Receiver(Consumer<HttpRequest> atRequest, Consumer<ChannelHandlerContext> atEnd) {
        this.atRequest = atRequest;
        this.atEnd = atEnd;
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        // JDK 17 is slow to test an object for several interfaces, which would hide the cost of a small piece.
        if (message instanceof DefaultHttpContent piece && !(message instanceof DefaultLastHttpContent)) {
            take(piece.content());
            piece.release();
            return;
        }
        if (message instanceof HttpRequest request) {
            atRequest.accept(request);
        }
        if (message instanceof HttpContent content) {
            take(content.content());
        }
        if (message instanceof LastHttpContent) {
            atEnd.accept(ctx);
        }
        ReferenceCountUtil.release(message);
    }

    private void take(ByteBuf content) {
        if (recording != null) {
            recording.append(content.toString(ISO_8859_1));
        }
    }

    /** Throws unless exactly this content arrives during the action. */
    void checkContent(String expected, Runnable action) {
        StringBuilder content = new StringBuilder();
        recording = content;
        action.run();
        recording = null;
        Checks.equal("arrival of the body", true, expected.contentEquals(content));
    }
}
