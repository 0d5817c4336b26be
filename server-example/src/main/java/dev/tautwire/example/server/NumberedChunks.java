package dev.tautwire.example.server;

import dev.tautwire.netty.stream.ChunkedBody;
import dev.tautwire.route.Call;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.stream.ChunkedInput;

/** {@code /stream}: numbered lines, each made when the client is ready for it, and their count in a trailer. */
final class NumberedChunks implements ChunkedInput<ByteBuf> {
    private static final String TRAILER = "Chunk-Count";

    private final int count;
    private int made;

    private NumberedChunks(int count) {
        this.count = count;
    }

    static void send(Call call, int count) {
        HttpResponse head = new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK);
        head.headers().set(HttpHeaderNames.CONTENT_TYPE, "text/plain; charset=utf-8");
        if (!call.request().protocolVersion().equals(HttpVersion.HTTP_1_0)) { // HTTP/1.0 has no chunks.
            HttpUtil.setTransferEncodingChunked(head, true);
            head.headers().set(HttpHeaderNames.TRAILER, TRAILER);
        }
        NumberedChunks chunks = new NumberedChunks(count);
        call.respond(head, ChunkedBody.from(chunks).trailers(fields -> fields.setInt(TRAILER, chunks.made)));
    }

    @Override
    public ByteBuf readChunk(ByteBufAllocator allocator) {
        made++;
        return ByteBufUtil.writeAscii(allocator, "chunk " + made + "\n");
    }

    @Override
    @SuppressWarnings("deprecation")
    public ByteBuf readChunk(ChannelHandlerContext ctx) {
        return readChunk(ctx.alloc());
    }

    @Override
    public boolean isEndOfInput() {
        return made == count;
    }

    @Override
    public long length() {
        return count;
    }

    @Override
    public long progress() {
        return made;
    }

    @Override
    public void close() {}
}
