package dev.tautwire.perf.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tautwire.netty.Http1Headers;
import dev.tautwire.perf.workload.Message;
import dev.tautwire.perf.workload.Workload;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The application in a service. It reads what an {@link ExchangeHandler} does, and answers with the nine fields and the
 * body of the response workload, which it sets one by one each time. The request id varies.
 */
public final class ServiceHandler extends ChannelInboundHandlerAdapter {
    private static final Message RESPONSE = Workload.RESPONSE.messages().get(0);
    private static final byte[] BODY = RESPONSE.body().getBytes(ISO_8859_1);
    private static final String[] VALUES =
            RESPONSE.fields().stream().map(Map.Entry::getValue).toArray(String[]::new);
    private static final String[] REQUEST_IDS = requestIds();

    private final boolean ownHeaders;
    private final Consumer<Object> reader;
    private int served;

    /**
     * Creates a handler for one connection.
     *
     * @param ownHeaders whether responses have {@link Http1Headers}, and not Netty's
     * @param reader is handed everything that is read, and must keep the JIT from discarding it
     */
    public ServiceHandler(boolean ownHeaders, Consumer<Object> reader) {
        this.ownHeaders = ownHeaders;
        this.reader = reader;
    }

    private static String[] requestIds() {
        Random random = new Random(1);
        return Stream.generate(() -> "%016x%016x".formatted(random.nextLong(), random.nextLong()))
                .limit(256)
                .toArray(String[]::new);
    }

    /** Throws unless this is the response, with any request id. A server may order its fields, and add its own. */
    public static void check(String response) {
        Checks.equal(
                "status and body",
                true,
                response.startsWith("HTTP/1.1 200 OK\r\n") && response.endsWith("\r\n\r\n" + RESPONSE.body()));
        String head = response.toLowerCase(Locale.ROOT);
        for (Map.Entry<String, String> field : RESPONSE.fields()) {
            String value = field.getKey().equals("X-Request-ID") ? "" : field.getValue() + "\r\n";
            String line = "\r\n" + field.getKey() + ": " + value;
            Checks.equal("presence of " + field.getKey(), true, head.contains(line.toLowerCase(Locale.ROOT)));
        }
    }

    /** The value of the response's field at this position. */
    public static String value(int position) {
        return VALUES[position];
    }

    /** The response's body, which must not be changed. */
    public static byte[] body() {
        return BODY;
    }

    public String nextRequestId() {
        return REQUEST_IDS[served++ & (REQUEST_IDS.length - 1)];
    }

    /** Reads what the service needs of a request. */
    public void read(HttpRequest request) {
        read(
                request.uri(),
                request.headers().get(HttpHeaderNames.HOST),
                request.headers().get(HttpHeaderNames.USER_AGENT));
        reader.accept(HttpUtil.isKeepAlive(request));
    }

    /** What {@link #read(HttpRequest)} must hand to the reader. */
    static List<Object> valuesReadOf(Message request) {
        return List.of(request.target(), request.field("Host"), request.field("User-Agent"), true);
    }

    /** For servers that have read these in their own way. */
    public void read(String target, @Nullable String host, @Nullable String userAgent) {
        reader.accept(target);
        reader.accept(host == null ? "" : host);
        reader.accept(userAgent == null ? "" : userAgent);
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

    /** Writes and flushes the next response, with its body in direct memory. */
    ChannelFuture respond(ChannelHandlerContext ctx) {
        return ctx.writeAndFlush(response(DirectBody.BYTES.duplicate()));
    }

    /** The next response. */
    public FullHttpResponse response() {
        return response(Unpooled.wrappedBuffer(BODY));
    }

    private FullHttpResponse response(ByteBuf body) {
        FullHttpResponse response = ownHeaders
                ? new DefaultFullHttpResponse(
                        HttpVersion.HTTP_1_1,
                        HttpResponseStatus.OK,
                        body,
                        Http1Headers.factory(),
                        Http1Headers.trailersFactory())
                : new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK, body);
        response.headers()
                .set(HttpHeaderNames.DATE, VALUES[0])
                .set(HttpHeaderNames.CONTENT_TYPE, VALUES[1])
                .set(HttpHeaderNames.CONTENT_LENGTH, VALUES[2])
                .set(HttpHeaderNames.CACHE_CONTROL, VALUES[3])
                .set(HttpHeaderNames.ETAG, VALUES[4])
                .set(HttpHeaderNames.VARY, VALUES[5])
                .set("Strict-Transport-Security", VALUES[6])
                .set("X-Content-Type-Options", VALUES[7])
                .set("X-Request-ID", nextRequestId());
        return response;
    }

    /** Apart, so that a server whose cold start is measured has used no buffer before it listens. */
    private static final class DirectBody {
        static final ByteBuf BYTES =
                Unpooled.unreleasableBuffer(Unpooled.directBuffer(BODY.length).writeBytes(BODY));
    }
}
