package dev.tautwire.handler.caller;

import static java.util.Objects.requireNonNull;

import dev.tautwire.handler.internal.HttpMessages;
import dev.tautwire.handler.internal.ResponseProgress;
import dev.tautwire.netty.InvalidResponseEvent;
import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.netty.internal.MessageTypes;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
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
    private final Queue<CharSequence> unanswered = new ArrayDeque<>(1);
    private final ResponseProgress responses = new ResponseProgress();

    /** The id of the head that the codec is encoding at this moment. */
    private @Nullable CharSequence encoding;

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
            unanswered.add(identify(ctx, request.headers()));
        }
        ctx.fireChannelRead(message);
    }

    private CharSequence identify(ChannelHandlerContext ctx, HttpHeaders fields) {
        if (peerIsTrusted == null) {
            peerIsTrusted = Peer.of(ctx.channel()).isAmong(proxies);
        }
        if (peerIsTrusted && fields.contains(RequestId.FIELD)) {
            List<String> offered = fields.getAll(RequestId.FIELD);
            if (offered.size() == 1 && RequestId.isWellFormed(offered.get(0))) {
                return offered.get(0);
            }
        }
        CharSequence id = RequestId.generate();
        fields.set(RequestId.FIELD, id);
        return id;
    }

    @Override
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        HttpResponse head = responses.begins(message);
        responses.ends(message);
        if (head == null) {
            ctx.write(message, promise);
            return;
        }
        encoding = nextToAnswer();
        unanswered.remove();
        HttpResponse response = HttpMessages.writable(head);
        response.headers().set(RequestId.FIELD, encoding);
        ctx.write(response, promise);
        encoding = null;
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        if (event instanceof RefusalEvent refusal) {
            HttpRequest head = refusal.head();
            if (head != null) {
                unanswered.add(identify(ctx, head.headers()));
            }
            refusal.responseHeaders().set(RequestId.FIELD, nextToAnswer());
        } else if (event instanceof InvalidResponseEvent invalid) {
            invalid.responseHeaders().set(RequestId.FIELD, encoding != null ? encoding : nextToAnswer());
        }
        ctx.fireUserEventTriggered(event);
    }

    /** A request that was never delivered gets its id now. */
    private CharSequence nextToAnswer() {
        if (unanswered.isEmpty()) {
            unanswered.add(RequestId.generate());
        }
        return unanswered.element();
    }
}
