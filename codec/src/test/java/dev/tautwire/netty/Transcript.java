package dev.tautwire.netty;

import dev.tautwire.testing.Bytes;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** All that a handler and a peer see of a codec during a script and the close after it, as lines to compare. */
final class Transcript extends ChannelInboundHandlerAdapter {
    final List<String> lines = new ArrayList<>();
    private final EmbeddedChannel channel;

    private Transcript(ChannelHandler... codec) {
        channel = new EmbeddedChannel(codec);
    }

    static List<String> of(Consumer<Transcript> script, ChannelHandler... codec) {
        Transcript transcript = new Transcript(codec);
        transcript.channel.pipeline().addLast(transcript);
        try {
            script.accept(transcript);
            transcript.channel.runPendingTasks();
            String state = transcript.channel.isOpen() ? "left open" : "closed";
            transcript.channel.close();
            transcript.lines.add(state);
        } finally {
            transcript.channel.finishAndReleaseAll();
        }
        return transcript.lines;
    }

    Transcript write(Object... messages) {
        StringBuilder sent = new StringBuilder("sent ");
        for (Object message : messages) {
            if (!channel.writeAndFlush(message).isSuccess()) {
                lines.add("write failed");
            }
        }
        for (ByteBuf bytes; (bytes = channel.readOutbound()) != null; ) {
            sent.append(Bytes.consume(bytes));
        }
        lines.add(sent.toString());
        return this;
    }

    Transcript receive(String input) {
        channel.writeInbound(Bytes.buffer(input));
        return this;
    }

    Transcript fire(Object event) {
        channel.pipeline().fireUserEventTriggered(event);
        return this;
    }

    <H extends ChannelHandler> H handler(Class<H> type) {
        return channel.pipeline().get(type);
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        lines.add(message instanceof HttpObject object ? describe(object) : "raw " + Bytes.consume((ByteBuf) message));
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable error) {
        lines.add("error " + error.getClass().getSimpleName());
    }

    private static String describe(HttpObject object) {
        List<Object> parts = new ArrayList<>(List.of(object.getClass().getSimpleName()));
        if (object instanceof HttpRequest request) {
            parts.addAll(List.of(request.method(), request.uri(), request.protocolVersion()));
        } else if (object instanceof HttpResponse response) {
            parts.addAll(List.of(response.protocolVersion(), response.status()));
        }
        Throwable failure = object.decoderResult().cause();
        if (failure != null) {
            parts.add(failure.getClass().getSimpleName());
        } else if (object instanceof HttpMessage head) {
            head.headers().forEach(field -> parts.add(field.getKey() + '=' + field.getValue()));
        } else if (object instanceof LastHttpContent last) {
            last.trailingHeaders().forEach(field -> parts.add(field.getKey() + '=' + field.getValue()));
        }
        if (object instanceof HttpContent piece) {
            parts.add(Bytes.consume(piece.content()));
        }
        return parts.toString();
    }
}
