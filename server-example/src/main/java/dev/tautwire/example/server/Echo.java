package dev.tautwire.example.server;

import dev.tautwire.route.BodyReceiver;
import dev.tautwire.route.Call;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;

/** {@code /echo}: sends each piece as it arrives. The router stops reading while the client does not read. */
final class Echo implements BodyReceiver<HttpContent> {
    private final Call call;
    private boolean begun;

    Echo(Call call) {
        this.call = call;
    }

    /** The head waits for the first piece, so that a body that never begins can still be refused. */
    @Override
    public void receive(HttpContent piece) {
        if (!begun) {
            begun = true;
            call.send(head());
        }
        call.send(piece.retain());
    }

    /** It states its framing, which Tautwire would add but the stock codec would not. */
    private HttpResponse head() {
        HttpResponse head = new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK);
        head.headers().set(HttpHeaderNames.CONTENT_TYPE, Routes.contentTypeOf(call));
        if (HttpUtil.isTransferEncodingChunked(call.request())) {
            HttpUtil.setTransferEncodingChunked(head, true);
        } else {
            HttpUtil.setContentLength(head, HttpUtil.getContentLength(call.request(), 0L));
        }
        return head;
    }
}
