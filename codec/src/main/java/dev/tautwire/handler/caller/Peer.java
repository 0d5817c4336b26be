package dev.tautwire.handler.caller;

import dev.tautwire.handler.internal.Targets;
import io.netty.channel.Channel;
import io.netty.channel.ServerChannel;
import io.netty.channel.socket.DuplexChannel;
import io.netty.channel.unix.DomainSocketAddress;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.AttributeKey;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * The nearest hop that speaks HTTP to us: the other end of the socket, or whom its PROXY header names. It is settled
 * before the first request is delivered, so threads that race to fill a cache here agree on the value.
 */
final class Peer {
    private static final AttributeKey<Peer> KEY = AttributeKey.valueOf(Peer.class, "peer");

    private final Channel channel;
    private boolean relayed;
    private @Nullable InetAddress relayedAddress;
    private @Nullable String scheme;
    private @Nullable ForwardedParser parser;
    private @Nullable Boolean mayForward;

    private Peer(Channel channel) {
        this.channel = channel;
    }

    static Peer of(Channel channel) {
        Peer known = channel.attr(KEY).get();
        if (known != null) {
            return known;
        }
        // An HTTP/2 stream has the peer of its connection. A socket is not asked: on NIO, a Unix one throws in 4.1.110.
        Channel parent = channel instanceof DuplexChannel ? null : channel.parent();
        Peer peer = parent == null || parent instanceof ServerChannel ? new Peer(channel) : of(parent);
        channel.attr(KEY).set(peer);
        return peer;
    }

    /** The socket's peer only relays the bytes of another, whose address it may not know. */
    void relayedFor(@Nullable InetAddress address, boolean overTls) {
        relayed = true;
        relayedAddress = address;
        scheme = overTls ? "https" : null;
        mayForward = null;
    }

    void readForwardedWith(ForwardedParser parser) {
        this.parser = parser;
        mayForward = null;
    }

    boolean isAmong(TrustedProxies proxies) {
        InetAddress address = relayed ? relayedAddress : socketAddress();
        if (address != null) {
            return proxies.contains(address);
        }
        return !relayed && proxies.containsUnixSockets() && isUnixSocket();
    }

    /** Whether this peer's forwarded fields are honoured. */
    boolean mayForward() {
        Boolean trusted = mayForward;
        if (trusted == null) {
            trusted = parser != null && isAmong(parser.proxies());
            mayForward = trusted;
        }
        return trusted;
    }

    Caller callerOf(@Nullable String target, HttpHeaders fields) {
        String authority = target == null ? null : Targets.authority(target);
        Caller direct = asCaller(authority != null ? authority : fields.get(HttpHeaderNames.HOST));
        return parser != null && mayForward() ? parser.resolve(direct, fields) : direct;
    }

    Caller asCaller(@Nullable String host) {
        return new Caller(relayedAddress != null ? relayedAddress : socketAddress(), scheme(), host);
    }

    private String scheme() {
        String known = scheme;
        if (known == null) {
            known = channel.pipeline().get(SslHandler.class) == null ? "http" : "https";
            scheme = known;
        }
        return known;
    }

    private @Nullable InetAddress socketAddress() {
        return channel.remoteAddress() instanceof InetSocketAddress remote ? remote.getAddress() : null;
    }

    /** By our own end, since the client's is seldom bound to a name. */
    private boolean isUnixSocket() {
        SocketAddress local = channel.localAddress();
        return local instanceof UnixDomainSocketAddress || local instanceof DomainSocketAddress;
    }
}
