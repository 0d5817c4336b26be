package dev.tautwire.handler.observe;

import dev.tautwire.handler.caller.Caller;
import dev.tautwire.handler.caller.RequestId;
import dev.tautwire.handler.internal.FieldValues;
import dev.tautwire.handler.internal.HttpMessages;
import dev.tautwire.netty.InvalidResponseEvent;
import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.netty.ViolationReport;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Violation;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpVersion;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A request and its response, as a {@link ServerListener} sees them. Every call for one request gets the same object;
 * read it on the event loop. It describes the request as it arrived, even if the application changes it. For a refused
 * request it has only what {@link RefusalEvent#head()} and {@link RefusalEvent#fields()} have, and the rest is null.
 */
public final class ObservedExchange {
    private final Channel channel;
    private final Caller caller;
    private final long startNanos = System.nanoTime();

    /** Identifies the request in a report. An aggregator makes a new request, but around the same headers. */
    private @Nullable HttpHeaders headers;

    private @Nullable HttpMethod method;
    private @Nullable String target;
    private @Nullable HttpVersion version;

    // These may share the head's bytes, and become Strings only if a listener asks.
    @Nullable
    CharSequence referer;

    @Nullable
    CharSequence userAgent;

    @Nullable
    CharSequence requestId;

    private boolean received;
    private int status;
    private long responseBytes;
    private boolean healthCheck;
    private @Nullable Violation refusal;
    private @Nullable Throwable cause;
    private @Nullable List<ViolationReport> reports;
    private long durationNanos = -1;

    ObservedExchange(Channel channel) {
        this.channel = channel;
        this.caller = Caller.of(channel);
    }

    ObservedExchange(Channel channel, HttpRequest request) {
        this.channel = channel;
        this.caller = Caller.of(channel, request);
        describe(request, HttpMessages.validFields(request), request.headers());
    }

    ObservedExchange(Channel channel, RefusalEvent refusal) {
        this.channel = channel;
        this.caller = Caller.of(channel, refusal);
        describe(refusal.head(), refusal.fields(), refusal.responseHeaders());
    }

    /** @param marked where a {@code RequestIdHandler} has put the id, which overrules the one that was sent */
    @SuppressWarnings("ReferenceEquality")
    private void describe(@Nullable HttpRequest head, HttpHeaders fields, HttpHeaders marked) {
        if (head != null) {
            headers = head.headers();
            method = head.method();
            target = head.uri();
            version = head.protocolVersion();
        }
        referer = FieldValues.first(fields, HttpHeaderNames.REFERER);
        userAgent = FieldValues.first(fields, HttpHeaderNames.USER_AGENT);
        requestId = FieldValues.first(marked, RequestId.FIELD);
        if (requestId == null && marked != fields) {
            requestId = FieldValues.first(fields, RequestId.FIELD);
        }
    }

    /** The connection. */
    public Channel channel() {
        return channel;
    }

    /** Who sent the request. */
    public Caller caller() {
        return caller;
    }

    /** The request's method, which may be any token. */
    public @Nullable HttpMethod method() {
        return method;
    }

    /** The request's target as it was sent, query included. */
    public @Nullable String target() {
        return target;
    }

    /** The request's version. */
    public @Nullable HttpVersion version() {
        return version;
    }

    /** The request's Referer. */
    public @Nullable String referer() {
        return Objects.toString(referer, null);
    }

    /** The request's User-Agent. */
    public @Nullable String userAgent() {
        return Objects.toString(userAgent, null);
    }

    /** See {@link RequestId#of}. */
    public @Nullable String requestId() {
        return Objects.toString(requestId, null);
    }

    /** The status of the final response, or 0 if none has begun. */
    public int status() {
        return status;
    }

    /** The bytes of body given to the codec, without chunk framing. If the exchange was cut off, fewer were sent. */
    public long responseBytes() {
        return responseBytes;
    }

    /** The time from the arrival of the headers to the end of the exchange, or to now if it has not ended. */
    public long durationNanos() {
        return hasEnded() ? durationNanos : System.nanoTime() - startNanos;
    }

    /** Whether a {@link HealthCheck} gave the response. */
    public boolean isHealthCheck() {
        return healthCheck;
    }

    /** Why the codec refused the request, or null if it did not. */
    public @Nullable Violation refusal() {
        return refusal;
    }

    /** Fixed text that says why the codec refused the request or the response, or null if it did neither. */
    public @Nullable String reason() {
        if (cause instanceof RemoteProtocolException refused) {
            return refused.kind().reason();
        }
        return cause == null ? null : InvalidResponseEvent.REASON;
    }

    /**
     * The error behind {@link #reason}: a {@link RemoteProtocolException} for a refused request, or what a write failed
     * with, which is usually a {@link dev.tautwire.wire.LocalProtocolException}. Both of these name the field at fault.
     */
    public @Nullable Throwable cause() {
        return cause;
    }

    @SuppressWarnings("ReferenceEquality") // Two requests may have equal headers.
    boolean isOf(HttpRequest request) {
        return headers == request.headers();
    }

    boolean hasReports() {
        return reports != null;
    }

    List<ViolationReport> reports() {
        return reports == null ? List.of() : reports;
    }

    void reported(ViolationReport report) {
        if (reports == null) {
            reports = new ArrayList<>(1);
        }
        reports.add(report);
    }

    void markReceived() {
        received = true;
    }

    /** Whether listeners were told of the request, which they are not if its head was refused. */
    boolean wasReceived() {
        return received;
    }

    /** The {@link System#nanoTime} at which {@link #durationNanos} stops. */
    long endNanos() {
        return startNanos + durationNanos();
    }

    boolean hasEnded() {
        return durationNanos >= 0;
    }

    /** Whether the head was the end of HTTP on this connection. */
    boolean hasSwitched() {
        return status == 101 || (status / 100 == 2 && HttpMethod.CONNECT.equals(method));
    }

    void beginResponse(HttpResponse head) {
        status = head.status().code();
        healthCheck = head instanceof HealthCheck.Response;
    }

    void takeBackResponse() {
        status = 0;
    }

    void countBody(Object message) {
        if (mayHaveBody()) {
            responseBytes += HttpMessages.bodyBytes(message);
        }
    }

    void refused(RemoteProtocolException fault) {
        refusal = fault.kind();
        cause = fault;
    }

    void failed(Throwable why) {
        cause = why;
    }

    /** The codec's answer is its reason and a line end. */
    void answeredByCodec(int code, String line) {
        status = code;
        responseBytes = mayHaveBody() ? line.length() + 1 : 0;
    }

    void end() {
        durationNanos = Math.max(0, System.nanoTime() - startNanos);
    }

    private boolean mayHaveBody() {
        return status != 204 && status != 304 && !HttpMethod.HEAD.equals(method);
    }
}
