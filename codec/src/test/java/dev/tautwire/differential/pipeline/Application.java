package dev.tautwire.differential.pipeline;

import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tautwire.testing.Bytes;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpChunkedInput;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.stream.ChunkedStream;
import java.io.ByteArrayInputStream;

/** A handler written for the stock codec. On a server it answers each request as its target says. */
final class Application extends SimpleChannelInboundHandler<Object> {
    static final String LARGE = "0123456789".repeat(20_000);

    private final StringBuilder body = new StringBuilder();
    private HttpRequest request;
    private ChannelHandlerContext ctx;

    @Override
    public void handlerAdded(ChannelHandlerContext context) {
        ctx = context;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, Object message) {
        boolean isServer = ctx.channel().parent() != null;
        if (message instanceof HttpObject object && object.decoderResult().isFailure()) {
            if (isServer) {
                ctx.writeAndFlush(whole(400, "the application's own")).addListener(ChannelFutureListener.CLOSE);
            } else {
                ctx.close();
            }
        } else if (isServer) {
            serve(message);
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        ctx.close();
    }

    private void serve(Object message) {
        if (message instanceof ByteBuf bytes) {
            ctx.writeAndFlush(bytes.retain());
        } else if (message instanceof TextWebSocketFrame frame) {
            ctx.writeAndFlush(frame.retain());
        }
        if (message instanceof HttpRequest head) {
            request = head;
            body.setLength(0);
            answerHead();
        }
        if (message instanceof HttpContent piece) {
            body.append(piece.content().toString(ISO_8859_1));
            if (piece instanceof LastHttpContent) {
                answer();
            }
        }
    }

    private void answerHead() {
        switch (request.uri()) {
            case "/early" -> ctx.writeAndFlush(whole(403, "early"));
            case "/early-close" -> ctx.writeAndFlush(whole(403, "early")).addListener(ChannelFutureListener.CLOSE);
            case "/continue" -> ctx.writeAndFlush(new DefaultFullHttpResponse(HTTP_1_1, HttpResponseStatus.CONTINUE));
            default -> {}
        }
    }

    private void answer() {
        switch (request.uri()) {
            case "/early", "/early-close", "/never" -> {}
            case "/later" -> ctx.executor().execute(() -> ctx.writeAndFlush(whole(200, "later")));
            case "/large" -> ctx.writeAndFlush(whole(200, LARGE));
            case "/close" -> ctx.writeAndFlush(whole(200, LARGE)).addListener(ChannelFutureListener.CLOSE);
            case "/close-at-once" -> {
                ctx.writeAndFlush(whole(200, "bye"));
                ctx.close();
            }
            case "/hang-up" -> ctx.close();
            case "/throw" -> throw new IllegalStateException("the application failed");
            case "/204", "/304" ->
                ctx.writeAndFlush(whole(Integer.parseInt(request.uri().substring(1)), "dropped"));
            case "/hints" -> {
                ctx.write(new DefaultFullHttpResponse(HTTP_1_1, HttpResponseStatus.valueOf(103)));
                ctx.writeAndFlush(whole(200, "hinted"));
            }
            case "/101" -> ctx.writeAndFlush(new DefaultFullHttpResponse(HTTP_1_1, HttpResponseStatus.valueOf(101)));
            case "/twice" -> {
                ctx.write(whole(200, "first"));
                ctx.writeAndFlush(whole(200, "second"));
            }
            case "/too-long" -> {
                FullHttpResponse response = whole(200, "too long");
                HttpUtil.setContentLength(response, 3);
                ctx.writeAndFlush(response);
            }
            case "refused:1" -> ctx.writeAndFlush(whole(407, "who are you?"));
            case "accepted:1" -> ctx.writeAndFlush(new DefaultFullHttpResponse(HTTP_1_1, HttpResponseStatus.OK));
            default -> stream();
        }
    }

    private void stream() {
        HttpResponse head = new DefaultHttpResponse(HTTP_1_1, HttpResponseStatus.OK);
        switch (request.uri()) {
            case "/chunks" -> {
                HttpUtil.setTransferEncodingChunked(head, true);
                LastHttpContent last = new DefaultLastHttpContent(buffer("two"));
                last.trailingHeaders().add("checksum", "3");
                ctx.write(head);
                ctx.writeAndFlush(new DefaultHttpContent(buffer("one")));
                ctx.writeAndFlush(last);
            }
            case "/input" -> {
                HttpUtil.setTransferEncodingChunked(head, true);
                ctx.write(head);
                ctx.writeAndFlush(new HttpChunkedInput(new ChunkedStream(new ByteArrayInputStream(Bytes.of(LARGE)))));
            }
            case "/bytes" -> {
                HttpUtil.setContentLength(head, 5);
                ctx.write(head);
                ctx.write(buffer("bytes"));
                ctx.writeAndFlush(LastHttpContent.EMPTY_LAST_CONTENT);
            }
            case "/unframed" -> {
                ctx.write(head);
                ctx.writeAndFlush(new DefaultLastHttpContent(buffer("unframed")))
                        .addListener(ChannelFutureListener.CLOSE);
            }
            case "/ended-by-close", "/unframed-ended-by-close" -> {
                HttpUtil.setKeepAlive(head, request.uri().startsWith("/unframed"));
                ctx.write(head);
                ctx.writeAndFlush(new DefaultHttpContent(buffer("no last content")))
                        .addListener(ChannelFutureListener.CLOSE);
            }
            default -> ctx.writeAndFlush(whole(200, request.uri() + " " + body));
        }
    }

    private FullHttpResponse whole(int status, String text) {
        FullHttpResponse response =
                new DefaultFullHttpResponse(HTTP_1_1, HttpResponseStatus.valueOf(status), buffer(text));
        HttpUtil.setContentLength(response, text.length());
        return response;
    }

    private ByteBuf buffer(String text) {
        return ctx.alloc().buffer(text.length()).writeBytes(Bytes.of(text));
    }
}
