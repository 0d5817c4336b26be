package dev.tautwire.netty;

import dev.tautwire.connection.internal.Exchange;
import dev.tautwire.connection.internal.OutgoingHeads;
import dev.tautwire.netty.internal.encode.HttpObjectWriter;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.head.HeadWriter;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The outbound half of a server connection: the application's responses, and the codec's own. */
final class ServerOutput extends HttpObjectWriter<HttpResponse> {
    private final Http1Config config;
    private final ServerSession session;
    private @Nullable ChannelHandlerContext context;

    ServerOutput(Http1Config config, ServerSession session) {
        this.config = config;
        this.session = session;
    }

    void handlerAdded(ChannelHandlerContext ctx) {
        context = ctx;
        session.attach(this);
    }

    /** For acting on the channel directly, so nothing that was written before is still held. */
    ChannelHandlerContext context() {
        ChannelHandlerContext ctx = Objects.requireNonNull(context);
        passOnBatch(ctx);
        return ctx;
    }

    void passOnBatch() {
        if (context != null) {
            passOnBatch(context);
        }
    }

    boolean isWritable() {
        return Objects.requireNonNull(context).channel().isWritable();
    }

    void sendContinue() {
        send(new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.CONTINUE, Unpooled.EMPTY_BUFFER));
    }

    /** Answers with one line of fixed text, and ends the connection. */
    void sendError(int status, String reason, HttpHeaders extraHeaders) {
        FullHttpResponse response = new DefaultFullHttpResponse(
                HttpVersion.HTTP_1_1,
                HttpResponseStatus.valueOf(status),
                Unpooled.wrappedBuffer((reason + '\n').getBytes(StandardCharsets.US_ASCII)));
        response.headers()
                .add(extraHeaders)
                .remove(HttpHeaderNames.CONTENT_LENGTH)
                .remove(HttpHeaderNames.TRANSFER_ENCODING)
                .set(HttpHeaderNames.CONTENT_TYPE, "text/plain; charset=utf-8")
                .set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
        send(response);
    }

    private void send(FullHttpResponse response) {
        expectHead();
        write(context(), response, context().newPromise());
        context().flush();
    }

    @Override
    protected @Nullable HttpResponse asHead(Object message) {
        if (message instanceof DefaultHttpResponse response) {
            return response;
        }
        return message.getClass() != DefaultHttpContent.class && message instanceof HttpResponse response
                ? response
                : null;
    }

    @Override
    protected int encodeHead(HeadWriter writer, HttpResponse response, long knownLength) {
        Exchange exchange = session.exchangeToAnswer();
        HttpResponseStatus status = response.status();
        writer.startResponse(status.code(), status.reasonPhrase(), minorVersion(response.protocolVersion()));
        addFields(writer, response.headers());
        if (OutgoingHeads.completeResponse(exchange, writer, body, knownLength, config)) {
            return BODY;
        }
        if (writer.response().isInterim()) {
            return OutgoingHeads.isWithheld(exchange, writer.response()) ? UNSENT_INTERIM : INTERIM;
        }
        return exchange.hasSwitched() ? RAW : NO_BODY;
    }

    @Override
    protected boolean expectsMoreMessages() {
        return session.isDecodingPipelinedInput();
    }

    @Override
    protected boolean isClosed() {
        return session.isClosing();
    }

    @Override
    protected ChannelPromise ending(ChannelPromise promise) {
        return session.endResponse(promise);
    }

    @Override
    protected ChannelPromise switching(ChannelPromise promise) {
        // A listener of this write often installs the next protocol, so its bytes wait until those have run.
        return promise.unvoid().addListener(written -> context().executor().execute(session::openTunnel));
    }

    @Override
    protected void written() {
        session.proceed();
    }

    @Override
    protected void writeFailed(ChannelHandlerContext ctx) {
        session.failResponse();
    }
}
