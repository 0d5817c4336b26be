package dev.tautwire.example.server;

import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.Map;
import java.util.function.Consumer;

/** {@code /inspect}: counts the body, then describes the request. */
final class Inspect implements Consumer<HttpContent> {
    private final ChannelHandlerContext ctx;
    private final HttpRequest request;
    private long bodyBytes;

    Inspect(ChannelHandlerContext ctx, HttpRequest request) {
        this.ctx = ctx;
        this.request = request;
    }

    @Override
    public void accept(HttpContent content) {
        bodyBytes += content.content().readableBytes();
        if (content instanceof LastHttpContent last) {
            JsonObject json = new JsonObject();
            json.addProperty("method", request.method().name());
            json.addProperty("target", request.uri());
            json.addProperty("version", request.protocolVersion().text());
            json.add("headers", pairs(request.headers()));
            json.add("trailers", pairs(last.trailingHeaders()));
            json.addProperty("bodyBytes", bodyBytes);
            ctx.write(Responses.full(OK, "application/json", (json + "\n").getBytes(UTF_8)));
        }
    }

    /** A list of {@code [name, value]}, since an object would lose order and repeats. */
    private static JsonArray pairs(HttpHeaders fields) {
        JsonArray pairs = new JsonArray();
        for (Map.Entry<String, String> field : fields) {
            JsonArray pair = new JsonArray();
            pair.add(field.getKey());
            pair.add(field.getValue());
            pairs.add(pair);
        }
        return pairs;
    }
}
