package dev.tautwire.example.server;

import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import dev.tautwire.handler.caller.Caller;
import dev.tautwire.handler.caller.RequestId;
import dev.tautwire.route.BodyReceiver;
import dev.tautwire.route.Call;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.Map;

/** {@code /inspect}: counts the body, then describes the request. */
final class Inspect implements BodyReceiver<HttpContent> {
    private final Call call;
    private long bodyBytes;

    Inspect(Call call) {
        this.call = call;
    }

    @Override
    public void receive(HttpContent content) {
        bodyBytes += content.content().readableBytes();
        if (content instanceof LastHttpContent last) {
            HttpRequest request = call.request();
            Caller caller = Caller.of(call.channel(), request);
            JsonObject json = new JsonObject();
            json.addProperty("method", request.method().name());
            json.addProperty("target", request.uri());
            json.addProperty("version", request.protocolVersion().text());
            json.add("headers", pairs(request.headers()));
            json.add("trailers", pairs(last.trailingHeaders()));
            json.addProperty("bodyBytes", bodyBytes);
            json.addProperty("client", caller.client());
            json.addProperty("scheme", caller.scheme());
            json.addProperty("host", caller.host());
            json.addProperty("requestId", RequestId.of(request));
            call.respond(OK, "application/json", (json + "\n").getBytes(UTF_8));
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
