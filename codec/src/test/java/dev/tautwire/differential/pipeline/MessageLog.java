package dev.tautwire.differential.pipeline;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Notes each whole, valid message that passes, in a form that does not depend on how it was cut into pieces. */
final class MessageLog extends ChannelInboundHandlerAdapter {
    private static final String RAW = "raw ";
    private static final int LONGEST_QUOTED = 80;

    private final Set<String> ignoredFields;
    private final List<String> messages = new ArrayList<>();
    private final StringBuilder body = new StringBuilder();
    private String head;

    MessageLog(Set<String> ignoredFields) {
        this.ignoredFields = ignoredFields;
    }

    synchronized List<String> messages() {
        return List.copyOf(messages);
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        note(message);
        ctx.fireChannelRead(message);
    }

    private synchronized void note(Object message) {
        if (message instanceof HttpObject object) {
            noteHttp(object);
        } else if (message instanceof WebSocketFrame frame) {
            messages.add("frame " + frame.content().toString(ISO_8859_1));
        } else if (message instanceof ByteBuf bytes) {
            boolean continues =
                    !messages.isEmpty() && messages.get(messages.size() - 1).startsWith(RAW);
            messages.add((continues ? messages.remove(messages.size() - 1) : RAW) + bytes.toString(ISO_8859_1));
        }
    }

    private void noteHttp(HttpObject object) {
        if (object.decoderResult().isFailure()) {
            head = null;
            return;
        }
        if (object instanceof HttpMessage message) {
            head = describe(message);
            body.setLength(0);
        }
        if (object instanceof HttpContent piece && head != null) {
            body.append(piece.content().toString(ISO_8859_1));
            if (piece instanceof LastHttpContent last) {
                messages.add(head + " " + quote(body.toString()) + " "
                        + last.trailingHeaders().entries());
            }
        }
    }

    private String describe(HttpMessage message) {
        String line = message instanceof HttpRequest request
                ? request.method() + " " + request.uri()
                : ((HttpResponse) message).status().toString();
        return line + " " + message.protocolVersion() + " "
                + message.headers().entries().stream()
                        .filter(field -> !ignoredFields.contains(field.getKey().toLowerCase(Locale.ROOT)))
                        .toList();
    }

    private static String quote(String text) {
        return text.length() <= LONGEST_QUOTED ? '"' + text + '"' : text.length() + " bytes #" + text.hashCode();
    }
}
