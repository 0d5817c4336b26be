package dev.tautwire.example.server;

import static dev.tautwire.example.server.Responses.text;
import static io.netty.handler.codec.http.HttpResponseStatus.BAD_REQUEST;
import static io.netty.handler.codec.http.HttpResponseStatus.NOT_FOUND;
import static io.netty.handler.codec.http.HttpResponseStatus.OK;

import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Routes each request head to a consumer of its body, which writes the response. */
final class Routes extends SimpleChannelInboundHandler<HttpObject> {
    static final String INDEX = """
            Routes:
              /                 returns the request's body, or without one, this list
              /plaintext        Hello, World!
              /echo             streams the body back
              /inspect          the parsed request as JSON
              /stream?chunks=N  N chunks and a trailer
              /delay/MS         answers after MS milliseconds
              /ws               WebSocket echo
            """;

    private static final int MAX_CHUNKS = 1_000_000_000;
    private static final int MAX_DELAY_MILLIS = 60_000;

    private Consumer<HttpContent> body = Routes::discard;

    @Override
    protected void channelRead0(ChannelHandlerContext ctx, HttpObject message) {
        if (message.decoderResult().isFailure()) {
            refuseMalformed(ctx);
        } else if (message instanceof HttpRequest request) {
            try {
                body = route(ctx, request);
            } catch (IllegalArgumentException e) {
                body = afterBody(() -> ctx.write(text(BAD_REQUEST, e.getMessage() + "\n")));
            }
        } else if (message instanceof HttpContent content) {
            Consumer<HttpContent> receiver = body;
            if (content instanceof LastHttpContent) {
                body = Routes::discard; // An idle connection holds nothing of its last request.
            }
            receiver.accept(content);
        }
    }

    private static Consumer<HttpContent> route(ChannelHandlerContext ctx, HttpRequest request) {
        QueryStringDecoder target = new QueryStringDecoder(originForm(request.uri()));
        String path = target.rawPath();
        if (path.startsWith("/delay/")) {
            int millis = number("MS", path.substring("/delay/".length()), MAX_DELAY_MILLIS);
            return afterBody(() -> answerLater(ctx, millis));
        }
        return switch (path) {
            case "/" -> new Root(ctx, request);
            case "/plaintext" -> afterBody(() -> ctx.write(text(OK, "Hello, World!")));
            case "/echo" -> echo(ctx, request);
            case "/inspect" -> new Inspect(ctx, request);
            case "/stream" -> {
                int chunks = number(
                        "chunks",
                        target.parameters()
                                .getOrDefault("chunks", List.of("10"))
                                .get(0),
                        MAX_CHUNKS);
                yield afterBody(() -> NumberedChunks.send(ctx, request, chunks));
            }
            case "/ws" -> afterBody(() -> WebSocketEcho.upgrade(ctx, request));
            default -> afterBody(() -> ctx.write(text(NOT_FOUND, "Not found. " + INDEX)));
        };
    }

    /** Writes each piece as it arrives; {@link BackPressure} keeps them from piling up. */
    private static Consumer<HttpContent> echo(ChannelHandlerContext ctx, HttpRequest request) {
        ctx.write(Responses.echoHead(request));
        return content -> ctx.write(content.retain());
    }

    private static void answerLater(ChannelHandlerContext ctx, int millis) {
        Runnable answer = () -> ctx.writeAndFlush(text(OK, "Waited " + millis + " ms\n"));
        var timer = ctx.executor().schedule(answer, millis, TimeUnit.MILLISECONDS);
        ChannelFutureListener cancel = closed -> timer.cancel(false);
        ctx.channel().closeFuture().addListener(cancel);
        timer.addListener(done -> ctx.channel().closeFuture().removeListener(cancel));
    }

    private static Consumer<HttpContent> afterBody(Runnable respond) {
        return content -> {
            if (content instanceof LastHttpContent) {
                respond.run();
            }
        };
    }

    private static void discard(HttpContent content) {}

    /** A server must also accept {@code http://host/path} (RFC 9112, 3.2.2). */
    private static String originForm(String target) {
        return target.startsWith("/") ? target : target.replaceFirst("^(?i)https?://[^/?]*/?", "/");
    }

    private static int number(String name, String text, int max) {
        if (!text.matches("[0-9]{1,10}") || Long.parseLong(text) > max) {
            throw new IllegalArgumentException(name + " must be a number from 0 to " + max);
        }
        return Integer.parseInt(text);
    }

    /** Needed for the stock codec only: Tautwire answers a malformed request itself. */
    private static void refuseMalformed(ChannelHandlerContext ctx) {
        FullHttpResponse response = text(BAD_REQUEST, "Malformed request\n");
        HttpUtil.setKeepAlive(response, false);
        ctx.writeAndFlush(response).addListener(ChannelFutureListener.CLOSE);
    }

    /** One flush for all the responses to one read. */
    @Override
    public void channelReadComplete(ChannelHandlerContext ctx) {
        ctx.flush();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        if (!(cause instanceof IOException)) { // A client that vanishes is routine.
            System.getLogger(Routes.class.getName()).log(System.Logger.Level.WARNING, "Closing a connection", cause);
        }
        ctx.close();
    }
}
