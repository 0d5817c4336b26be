package dev.tautwire.perf.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tautwire.perf.workload.Body;
import dev.tautwire.perf.workload.Workload;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.function.Consumer;

/** Writes a response piece by piece, and flushes after every few. */
public final class BodySender implements Consumer<ChannelHandlerContext> {
    /** How many events share a flush, or a read, where they come in bursts. */
    public static final int EVENTS_PER_BURST = 16;

    private static final int SLICES_PER_FLUSH = 4;

    private final Body body;
    private final int length;
    private final int piecesPerFlush;
    private final Source source;

    private interface Source {
        ByteBuf piece(ByteBufAllocator allocator, int index);
    }

    private BodySender(Body body, int piecesPerFlush, Source source) {
        this.body = body;
        this.length = body.text().length();
        this.piecesPerFlush = piecesPerFlush;
        this.source = source;
    }

    /** Each event gets a new buffer, as it would from a serialiser. */
    public static BodySender ofEvents() {
        Body body = Workload.EVENTS.body();
        byte[][] events =
                body.pieces().stream().map(event -> event.getBytes(ISO_8859_1)).toArray(byte[][]::new);
        return new BodySender(
                body,
                EVENTS_PER_BURST,
                (allocator, index) -> allocator.buffer(events[index].length).writeBytes(events[index]));
    }

    /** Each piece is a slice of a buffer that holds the whole body, and that the caller releases. */
    static BodySender ofSlices(Body body, ByteBuf whole) {
        int size = body.pieces().get(0).length();
        return new BodySender(body, SLICES_PER_FLUSH, (allocator, index) -> whole.retainedSlice(index * size, size));
    }

    @Override
    public void accept(ChannelHandlerContext ctx) {
        HttpResponse head = new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK);
        if (body.chunked()) {
            HttpUtil.setTransferEncodingChunked(head, true);
        } else {
            HttpUtil.setContentLength(head, length);
        }
        ctx.write(head);
        int count = body.pieces().size();
        for (int written = 1; written <= count; written++) {
            ctx.write(new DefaultHttpContent(source.piece(ctx.alloc(), written - 1)));
            if (written % piecesPerFlush == 0) {
                ctx.flush();
            }
        }
        ctx.writeAndFlush(LastHttpContent.EMPTY_LAST_CONTENT);
    }
}
