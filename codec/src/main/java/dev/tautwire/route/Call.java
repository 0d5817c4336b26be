package dev.tautwire.route;

import static io.netty.handler.codec.http.HttpHeaderNames.CONNECTION;
import static io.netty.handler.codec.http.HttpHeaderNames.UPGRADE;
import static io.netty.handler.codec.http.HttpResponseStatus.BAD_REQUEST;
import static io.netty.handler.codec.http.HttpResponseStatus.INTERNAL_SERVER_ERROR;
import static io.netty.handler.codec.http.HttpResponseStatus.SERVICE_UNAVAILABLE;
import static io.netty.handler.codec.http.HttpResponseStatus.UPGRADE_REQUIRED;
import static java.util.Objects.requireNonNull;

import dev.tautwire.handler.internal.Responses;
import dev.tautwire.handler.upgrade.UpgradeOffer;
import dev.tautwire.handler.upgrade.Upgrader;
import dev.tautwire.netty.internal.MessageTypes;
import dev.tautwire.netty.internal.decode.DecoderFailures;
import dev.tautwire.netty.stream.ChunkedBody;
import dev.tautwire.wire.RemoteProtocolException;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.DecoderResult;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.Future;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One request and its response. A route gets the call when the head has arrived, and answers it once, now or later.
 *
 * <p>The body waits until the route asks for it, which also sends 100 (Continue) to a client that expects it. It is
 * dropped if the response begins first. Once the call has failed or the client has gone, whatever is sent is dropped.
 *
 * <p>{@code respond}, {@link #send}, {@link #fail}, {@link #execute} and {@link #blocking} may be called from any thread.
 * All other methods that take a callback, open a sink or upgrade must be called on the event loop, and their callbacks
 * run there. If the router's handler was added with an {@code EventExecutorGroup}, its executor takes the event loop's
 * place.
 */
public final class Call {
    final RequestBody body = new RequestBody(this);
    final Reply reply;

    private final Router router;
    private final RouterHandler connection;
    private final ChannelHandlerContext ctx;
    private final HttpRequest request;
    private @Nullable List<String> path;
    private List<String> pattern = List.of();
    private @Nullable Sink<?> sink;

    Call(Router router, RouterHandler connection, ChannelHandlerContext ctx, HttpRequest request) {
        this.router = router;
        this.connection = connection;
        this.ctx = ctx;
        this.request = request;
        this.reply = new Reply(connection, ctx, request);
    }

    /** The request's head. */
    public HttpRequest request() {
        return request;
    }

    /** The connection. */
    public Channel channel() {
        return ctx.channel();
    }

    /** The decoded segments of the path, as routing sees them. One may be "..", or hold a slash. */
    public List<String> path() {
        if (path == null) {
            path = TargetDecoder.segments(request.uri());
        }
        return path;
    }

    /** The decoded segment that {@code :name} or <code>{name}</code> matched. */
    public String param(String name) {
        return path().get(indexInPattern(":" + name));
    }

    /** The decoded segments that {@code **} matched. Check them before they name a file: see {@link #path()}. */
    public List<String> rest() {
        return path().subList(indexInPattern(Endpoint.REST), path().size());
    }

    /**
     * The first value of a query parameter, decoded, or {@code otherwise} if there is none. A {@code %} that begins no
     * escape is kept as text. If this value is not UTF-8, the call fails with 400; other parameters do not matter.
     */
    public String query(String name, String otherwise) {
        String value = TargetDecoder.queryParameter(request.uri(), name);
        return value == null ? otherwise : value;
    }

    /** Collects the body. If it has more than {@code maxBytes}, the call fails with 413 as soon as that is known. */
    public void readBody(int maxBytes, BodyReceiver<byte[]> receiver) {
        RequestBody.requireAtMost(maxBytes, HttpUtil.getContentLength(request, 0L));
        streamBody(RequestBody.collecting(maxBytes, receiver));
    }

    /**
     * Passes on each piece of the body as it arrives, ending with a {@link LastHttpContent} unless the body is cut off.
     * A piece is released afterwards, so retain it to keep or send it. Reading pauses while the client is not reading.
     */
    public void streamBody(BodyReceiver<HttpContent> receiver) {
        if (claimBody(receiver)) {
            reply.sendContinue();
            connection.proceed(ctx);
        }
    }

    private boolean claimBody(BodyReceiver<HttpContent> receiver) {
        requireEventLoop();
        if (reply.isAborted()) {
            return false;
        }
        body.readWith(requireNonNull(receiver, "receiver"));
        return true;
    }

    /** Drops the body, and goes on once all of it has arrived well-formed. */
    public void afterBody(Route next) {
        streamBody(atEnd(next));
    }

    private BodyReceiver<HttpContent> atEnd(Route next) {
        return piece -> {
            if (MessageTypes.isLast(piece)) {
                next.handle(this);
            }
        };
    }

    /** Answers with plain text. */
    public void respond(HttpResponseStatus status, String text) {
        send(Responses.text(status, text));
    }

    /** Answers with these bytes, which are not copied. */
    public void respond(HttpResponseStatus status, CharSequence contentType, byte[] content) {
        send(Responses.full(status, contentType, content));
    }

    /** Answers with a body that is read as fast as the client takes it, and then released. For HEAD it is not read. */
    public void respond(HttpResponse head, ChunkedBody content) {
        onEventLoop(content, () -> {
            try {
                reply.send(head);
            } catch (RuntimeException outOfTurn) {
                content.release();
                throw outOfTurn;
            }
            reply.send(content);
        });
    }

    /**
     * Sends and releases a full response, or one part of a response: first the head, then each piece, then a {@link
     * LastHttpContent}. Full 1xx responses may come before. There is no backpressure; for that, use a {@link Sink} or a
     * {@link ChunkedBody}.
     */
    public void send(HttpObject part) {
        if (ctx.executor().inEventLoop()) {
            reply.send(part);
        } else {
            onEventLoop(part, () -> reply.send(part));
        }
    }

    /** Answers 200 with a stream of server-sent events. */
    public Sink<ServerSentEvent> events() {
        return sink(EventStreamFormat.MEDIA_TYPE, ServerSentEvent.class);
    }

    /** Answers 200 with a stream of items, in the heaviest {@link SinkFormat} that writes them as this media type. */
    public <T> Sink<T> sink(String mediaType, Class<T> itemType) {
        requireEventLoop();
        Sink<T> opened = new Sink<>(this, router.format(mediaType, itemType));
        opened.open();
        sink = opened;
        if (connection.isDraining()) {
            serverStopping();
        }
        if (connection.hasInputEnded()) {
            inputEnded();
        }
        return opened;
    }

    /** Lets the upgrader switch the connection. Answers 426 if the request does not offer its protocol, or it declines. */
    public void upgrade(Upgrader upgrader) {
        if (HttpUtil.getContentLength(request, 0L) > 0 || HttpUtil.isTransferEncodingChunked(request)) {
            afterBody(call -> requireUpgrade(upgrader));
        } else if (claimBody(atEnd(call -> offerUpgrade(upgrader)))) {
            // Unlike afterBody, this sends no 100 (Continue). An offer that is accepted sends its own.
            connection.proceed(ctx);
        }
    }

    private void offerUpgrade(Upgrader upgrader) {
        if (!reply.hasBegun() && UpgradeOffer.present(ctx, request, upgrader)) {
            reply.end();
        } else {
            requireUpgrade(upgrader);
        }
    }

    private void requireUpgrade(Upgrader upgrader) {
        FullHttpResponse refusal =
                Responses.text(UPGRADE_REQUIRED, "Upgrade to " + upgrader.protocol() + " required\n");
        refusal.headers().set(CONNECTION, UPGRADE).set(UPGRADE, upgrader.protocol());
        send(refusal);
    }

    /** Goes on with the call on the event loop, unless it has failed or the client has gone by then. */
    public void execute(Route next) {
        try {
            ctx.executor().execute(() -> run(next));
        } catch (RejectedExecutionException serverStopped) {
            // So the client has gone.
        }
    }

    /**
     * Runs work that blocks, such as a JDBC query, on the executor. The work answers with {@code respond} or {@link
     * #send}, or goes back to the event loop with {@link #execute}. Later requests on the connection wait for that
     * answer, so responses keep their order. Read the body first if the work needs it.
     *
     * <p>If the work throws, the call fails as by {@link #fail}. If the executor rejects it, the answer is 503. It is
     * skipped if the connection closes before it starts, and is never interrupted.
     */
    public void blocking(Executor executor, Route work) {
        requireNonNull(work, "work");
        try {
            executor.execute(() -> run(work));
        } catch (RejectedExecutionException full) {
            fail(new StatusException(SERVICE_UNAVAILABLE, "The server is busy"));
        }
    }

    /** Goes on with the call after a delay, unless it has ended by then. */
    public void schedule(Duration delay, Route next) {
        requireEventLoop();
        Future<?> timer =
                ctx.executor().schedule(() -> run(next), TimeUnit.NANOSECONDS.convert(delay), TimeUnit.NANOSECONDS);
        Runnable cancel = () -> timer.cancel(false);
        reply.onEnd(cancel);
        timer.addListener(done -> reply.forget(cancel));
    }

    /** Runs a task once the call has ended in any way: answered, failed, or left by the client. */
    public void onEnd(Runnable task) {
        requireEventLoop();
        reply.onEnd(requireNonNull(task, "task"));
    }

    /**
     * Answers with the status and message of a {@link StatusException}. Any other cause is logged, and gets a 500 that
     * does not reveal it. A response that is under way is aborted instead, so that it does not look complete.
     */
    public void fail(Throwable cause) {
        onEventLoop(cause, () -> {
            body.discard();
            if (cause instanceof StatusException refusal) {
                reply.fail(Responses.text(refusal.status(), refusal.getMessage() + "\n"));
            } else {
                String culprit =
                        pattern.isEmpty() ? "A hook or the fallback" : "The route /" + String.join("/", pattern);
                RouterHandler.LOG.log(System.Logger.Level.WARNING, culprit + " failed", cause);
                reply.fail(Responses.text(INTERNAL_SERVER_ERROR, "Internal server error\n"));
            }
        });
    }

    void run(Route step) {
        try {
            if (!reply.isAborted()) {
                step.handle(this);
            }
        } catch (Throwable failure) {
            fail(failure);
        }
    }

    EventExecutor executor() {
        return ctx.executor();
    }

    void matched(List<String> matchedPattern) {
        pattern = matchedPattern;
    }

    boolean isAnswered() {
        return reply.hasBegun();
    }

    void deliverLate(HttpContent end) {
        body.offer(end);
        connection.proceed(ctx);
    }

    void writable() {
        if (sink != null) {
            sink.wakeProducer();
        }
    }

    /** Ends an event stream, whose client will reconnect. Other streams go on: ended early, they would look complete. */
    void serverStopping() {
        if (sink != null && sink.isEventStream()) {
            sink.close();
        }
    }

    void inputEnded() {
        if (sink != null && sink.isEventStream()) {
            sink.probeClient();
        }
    }

    /** Answers a message with a failed decoder result, as the stock codec delivers them. */
    void refuseMalformed(DecoderResult failed) {
        body.discard();
        if (!reply.hasBegun()) {
            RemoteProtocolException fault = DecoderFailures.faultOf(failed);
            HttpResponseStatus status = fault == null ? BAD_REQUEST : HttpResponseStatus.valueOf(fault.status());
            FullHttpResponse refusal = Responses.text(status, "Malformed request\n");
            HttpUtil.setKeepAlive(refusal, false);
            reply.send(refusal);
        }
        reply.close();
    }

    void abort() {
        body.discard();
        reply.abort();
    }

    private int indexInPattern(String segment) {
        int index = pattern.indexOf(segment);
        if (index < 0) {
            throw new IllegalArgumentException("the route's pattern has no " + segment);
        }
        return index;
    }

    /** Runs a step that takes ownership of {@code owned}. */
    private void onEventLoop(Object owned, Runnable step) {
        if (ctx.executor().inEventLoop()) {
            step.run();
            return;
        }
        try {
            ctx.executor().execute(() -> {
                try {
                    step.run();
                } catch (RuntimeException failure) {
                    fail(failure);
                }
            });
        } catch (RejectedExecutionException serverStopped) {
            ReferenceCountUtil.release(owned);
        }
    }

    private void requireEventLoop() {
        if (!ctx.executor().inEventLoop()) {
            throw new IllegalStateException("not on the event loop; get there with execute");
        }
    }
}
