package dev.tautwire.perf.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tautwire.perf.workload.Message;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** A request or response decoder, followed by a handler that only releases what it is given. */
class Decode extends Operation {
    private final Tap tap;
    final Rig rig;

    Decode(List<Message> messages, ChannelHandler decoder, Consumer<Object> blackhole) {
        super(messages);
        tap = new Tap(blackhole);
        rig = Rig.direct(decoder, new ChannelInboundHandlerAdapter() {
            @Override
            public void channelRead(ChannelHandlerContext ctx, Object message) {
                tap.accept(message);
                ReferenceCountUtil.release(message);
            }
        });
    }

    @Override
    void run(int index) {
        rig.receive(reads(index));
    }

    @Override
    void runAndCheck(int index, Message message) {
        StringBuilder decoded = new StringBuilder();
        tap.watch(part -> decoded.append(describe((HttpObject) part)), () -> run(index));
        String expected =
                message.startLine() + describe(message.fields()) + message.body() + describe(message.trailers());
        Checks.equal("decoded message", expected, decoded.toString());
    }

    private static String describe(HttpObject part) {
        if (!part.decoderResult().isSuccess()) {
            return part.decoderResult().toString();
        }
        if (part instanceof HttpRequest head) {
            return head.method() + " " + head.uri() + " " + head.protocolVersion() + describe(head.headers());
        }
        if (part instanceof HttpResponse head) {
            return head.protocolVersion() + " " + head.status() + describe(head.headers());
        }
        String content = ((HttpContent) part).content().toString(ISO_8859_1);
        return part instanceof LastHttpContent last ? content + describe(last.trailingHeaders()) : content;
    }

    private static String describe(Iterable<Map.Entry<String, String>> fields) {
        StringBuilder text = new StringBuilder("{");
        fields.forEach(field -> text.append(field.getKey() + ": " + field.getValue() + "\n"));
        return text + "}";
    }

    @Override
    public void close() {
        rig.close();
    }
}
