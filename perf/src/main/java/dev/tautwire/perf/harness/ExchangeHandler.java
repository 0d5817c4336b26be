package dev.tautwire.perf.harness;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The application in an exchange. It reads the target, Host, User-Agent and keep-alive, and answers with 13 bytes when
 * the request ends. It flushes once for each read, so either codec may batch pipelined responses.
 */
public final class ExchangeHandler extends ChannelInboundHandlerAdapter {
    /** The bytes that a codec must make of the response. */
    public static final String ENCODED_RESPONSE =
            "HTTP/1.1 200 OK\r\ncontent-type: text/plain\r\ncontent-length: 13\r\n\r\nHello, World!";

    private static final byte[] BODY = "Hello, World!".getBytes(US_ASCII);

    private final boolean readsAllFields;
    private final Consumer<Object> reader;

    /** The reader is handed everything that is read, and must keep the JIT from discarding it. */
    public ExchangeHandler(boolean readsAllFields, Consumer<Object> reader) {
        this.readsAllFields = readsAllFields;
        this.reader = reader;
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        if (message instanceof HttpRequest request) {
            read(request);
        }
        if (message instanceof LastHttpContent) {
            ctx.write(response());
        }
        ReferenceCountUtil.release(message);
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext ctx) {
        ctx.flush();
    }

    private void read(HttpRequest request) {
        reader.accept(request.uri());
        reader.accept(request.headers().get(HttpHeaderNames.HOST, ""));
        reader.accept(request.headers().get(HttpHeaderNames.USER_AGENT, ""));
        reader.accept(HttpUtil.isKeepAlive(request));
        if (readsAllFields) {
            for (Map.Entry<String, String> field : request.headers()) {
                reader.accept(field.getKey());
                reader.accept(field.getValue());
            }
        }
    }

    private static FullHttpResponse response() {
        FullHttpResponse response =
                new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK, Unpooled.wrappedBuffer(BODY));
        response.headers()
                .set(HttpHeaderNames.CONTENT_TYPE, HttpHeaderValues.TEXT_PLAIN)
                .setInt(HttpHeaderNames.CONTENT_LENGTH, BODY.length);
        return response;
    }
}
