package dev.tautwire.handler.caller;

import dev.tautwire.handler.internal.HttpMessages;
import dev.tautwire.netty.RefusalEvent;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/**
 * The client's address, and the scheme and host that it asked for. Forwarded headers count only if a trusted proxy sent
 * them.
 *
 * @param address the client's; null if it has none, as on a Unix domain socket
 * @param scheme {@code "http"} or {@code "https"}
 * @param host with its port if one was given; null if the request names none
 */
public record Caller(
        @Nullable InetAddress address,
        String scheme,
        @Nullable String host) {
    /**
     * The caller of a request that arrived on this channel. Without a {@link ForwardedHandler} or
     * {@link ProxyProtocolHandler}, that is the channel's remote peer. May be called from any thread that owns the
     * request.
     */
    public static Caller of(Channel channel, HttpRequest request) {
        return Peer.of(channel).callerOf(request.uri(), HttpMessages.validFields(request));
    }

    /** The caller of a request whose head the codec refused, as far as {@link RefusalEvent#fields()} tell. */
    public static Caller of(Channel channel, RefusalEvent refusal) {
        HttpRequest head = refusal.head();
        return Peer.of(channel).callerOf(head == null ? null : head.uri(), refusal.fields());
    }

    /** The caller according to the connection alone, for use when there is no request. */
    public static Caller of(Channel channel) {
        return Peer.of(channel).asCaller(null);
    }

    /** The address as text, IPv6 in the form of RFC 5952; {@code "unknown"} if there is none. */
    public String client() {
        return address == null ? "unknown" : NetUtil.toAddressString(address);
    }
}
