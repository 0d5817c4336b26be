package dev.tautwire.handler.caller;

import static java.util.Objects.requireNonNull;

import dev.tautwire.handler.internal.Exchanges;
import dev.tautwire.handler.internal.HttpMessages;
import dev.tautwire.netty.InvalidResponseEvent;
import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.netty.internal.MessageTypes;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sets X-Request-ID on each request and on its final response, including the codec's own error responses. Read it with
 * {@link RequestId#of}. Add one per connection, after the codec.
 *
 * <p>The id is 32 hex digits, unless a trusted proxy sent one of up to 128 letters, digits and {@code -_.:+/=}. A
 * response's headers are modified in place, so headers that threads share must be {@code ReadOnlyHttpHeaders}.
 */
public final class RequestIdHandler extends ChannelDuplexHandler {
    private final TrustedProxies proxies;
    private final Exchanges<String> ids = new Exchanges<>(RequestId::generate);

    private @Nullable Boolean peerIsTrusted;

    /** Generates every id, and ignores those that peers send. */
    public RequestIdHandler() {
        this(TrustedProxies.none());
    }

    /** Keeps the ids that these peers send. */
    public RequestIdHandler(TrustedProxies proxies) {
        this.proxies = requireNonNull(proxies, "proxies");
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        HttpRequest request = MessageTypes.asRequest(message);
        if (request != null) {
            ids.add(identify(ctx, HttpMessages.validFields(request), request));
        }
        ctx.fireChannelRead(message);
    }

    /** Chooses the id, and sets it on the request unless that already has it. */
    @SuppressWarnings("ReferenceEquality") // Only a malformed request has fields apart from its headers.
    private String identify(ChannelHandlerContext ctx, HttpHeaders fields, @Nullable HttpRequest request) {
        String offered = offeredId(ctx, fields);
        String id = offered == null ? RequestId.generate() : offered;
        if (request != null && (offered == null || request.headers() != fields)) {
            request.headers().set(RequestId.FIELD, id);
        }
        return id;
    }

    private @Nullable String offeredId(ChannelHandlerContext ctx, HttpHeaders fields) {
        if (peerIsTrusted == null) {
            peerIsTrusted = Peer.of(ctx.channel()).isAmong(proxies);
        }
        if (peerIsTrusted && fields.contains(RequestId.FIELD)) {
            List<String> offered = fields.getAll(RequestId.FIELD);
            if (offered.size() == 1 && RequestId.isWellFormed(offered.get(0))) {
                return offered.get(0);
            }
        }
        return null;
    }

    @Override
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        Object marked = message;
        if (ids.follow(message).begins()) {
            HttpResponse response = HttpMessages.writable(requireNonNull(MessageTypes.asResponse(message)));
            response.headers().set(RequestId.FIELD, ids.current());
            marked = response;
        }
        ctx.write(marked, promise);
        ids.passedOn();
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        if (event instanceof RefusalEvent refusal) {
            ids.takeBackRefusedSwitch(refusal);
            if (ids.isOfNewRequest(refusal)) {
                ids.add(identify(ctx, refusal.fields(), refusal.head()));
            }
            refusal.responseHeaders().set(RequestId.FIELD, ids.next());
        } else if (event instanceof InvalidResponseEvent invalid) {
            invalid.responseHeaders().set(RequestId.FIELD, ids.current());
        }
        ctx.fireUserEventTriggered(event);
    }
}
