package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.ok;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tautwire.testing.WireCase;
import dev.tautwire.wire.Violation;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BiConsumer;

/** The last handler of a test pipeline. It notes all that reaches it, and answers only when told how. */
final class RecordingApplication extends ChannelInboundHandlerAdapter {
    /** Every inbound message, already released. */
    final List<Object> messages = sharedList();

    final List<HttpRequest> heads = sharedList();
    /** Each complete request, as a wire case spells it. */
    final List<String> completed = sharedList();

    final List<String> pieces = sharedList();
    final List<Object> events = sharedList();
    final List<Throwable> errors = sharedList();
    /** Bytes that arrived undecoded. */
    final List<String> raw = sharedList();

    private final StringBuilder body = new StringBuilder();
    private volatile BiConsumer<ChannelHandlerContext, HttpRequest> onHead = (ctx, request) -> {};
    private volatile BiConsumer<ChannelHandlerContext, HttpRequest> onComplete = (ctx, request) -> {};

    void onHead(BiConsumer<ChannelHandlerContext, HttpRequest> action) {
        onHead = action;
    }

    void onComplete(BiConsumer<ChannelHandlerContext, HttpRequest> action) {
        onComplete = action;
    }

    /** Answers each complete request with a 200 whose body is the target. */
    void answerWithTarget() {
        onComplete((ctx, request) -> ctx.writeAndFlush(ok(request.uri())));
    }

    List<String> targets() {
        return List.copyOf(heads).stream().map(HttpRequest::uri).toList();
    }

    String rawBytes() {
        return String.join("", List.copyOf(raw));
    }

    List<Violation> refusals() {
        return List.copyOf(events).stream()
                .filter(RefusalEvent.class::isInstance)
                .map(event -> ((RefusalEvent) event).cause().kind())
                .toList();
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        try {
            messages.add(message);
            if (message instanceof HttpRequest request) {
                heads.add(request);
                body.setLength(0);
                onHead.accept(ctx, request);
            }
            if (message instanceof HttpContent content) {
                readContent(ctx, content);
            } else if (message instanceof ByteBuf bytes) {
                raw.add(bytes.toString(ISO_8859_1));
            }
        } finally {
            ReferenceCountUtil.release(message);
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        events.add(event);
        ReferenceCountUtil.release(event);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        errors.add(cause);
    }

    private void readContent(ChannelHandlerContext ctx, HttpContent content) {
        String data = content.content().toString(ISO_8859_1);
        if (!data.isEmpty()) {
            pieces.add(data);
            body.append(data);
        }
        if (content instanceof LastHttpContent end && end.decoderResult().isSuccess()) {
            HttpRequest request = heads.get(heads.size() - 1);
            completed.add(WireCase.describe(request.method() + " " + request.uri(), body, end.trailingHeaders()));
            onComplete.accept(ctx, request);
        }
    }

    private static <T> List<T> sharedList() {
        return Collections.synchronizedList(new ArrayList<>());
    }
}
