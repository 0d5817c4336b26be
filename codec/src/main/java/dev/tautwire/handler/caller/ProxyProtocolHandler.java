package dev.tautwire.handler.caller;

import static java.util.Objects.requireNonNull;

import dev.tautwire.netty.internal.OptionalJar;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.haproxy.HAProxyMessage;
import io.netty.handler.codec.haproxy.HAProxyProtocolException;
import io.netty.handler.codec.haproxy.HAProxySSLTLV;
import io.netty.util.ReferenceCountUtil;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/**
 * Reads a PROXY protocol header, version 1 or 2, from a trusted peer. The client that the header names then counts as
 * the peer, both for {@link Caller} and for deciding whether forwarded fields are believed. If the header names no IP
 * address, as with {@code LOCAL} and {@code UNKNOWN}, they are not believed.
 *
 * <p>Add a new instance to each pipeline, first and before TLS. It removes itself after the header. It needs the
 * optional {@code netty-codec-haproxy}.
 *
 * <p>A trusted peer must send the header, or the connection closes with a {@link HAProxyProtocolException}. If the header
 * were optional, a client could send its own through a proxy that sends none. An untrusted peer is served as if this
 * handler were absent, so a header from it gets 400.
 */
public final class ProxyProtocolHandler extends ChannelInboundHandlerAdapter {
    private final TrustedProxies proxies;
    private boolean started;
    private boolean failed;

    /** Expects a header from these peers. */
    public ProxyProtocolHandler(TrustedProxies proxies) {
        OptionalJar.HAPROXY.requireFor("the PROXY protocol");
        this.proxies = requireNonNull(proxies, "proxies");
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        if (ctx.channel().isActive()) {
            start(ctx);
        }
    }

    @Override
    public void channelActive(ChannelHandlerContext ctx) {
        if (!started) {
            start(ctx);
        }
        ctx.fireChannelActive();
    }

    private void start(ChannelHandlerContext ctx) {
        started = true;
        if (Peer.of(ctx.channel()).isAmong(proxies)) {
            ctx.pipeline().addBefore(ctx.name(), null, new ProxyHeaderDecoder());
        } else {
            ctx.pipeline().remove(this);
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        try {
            // After a failure the decoder hands on what it had buffered.
            if (!failed && message instanceof HAProxyMessage header) {
                accept(ctx, header);
            }
        } finally {
            ReferenceCountUtil.release(message);
        }
    }

    private void accept(ChannelHandlerContext ctx, HAProxyMessage header) {
        // A LOCAL header has no source, so it is not trusted. HAProxy sends it for health checks, but also for real
        // clients on a Unix socket, whose forwarded fields are their own.
        Peer.of(ctx.channel()).relayedFor(source(header), cameOverTls(header));
        ctx.pipeline().remove(this);
        if (!ctx.channel().config().isAutoRead()) {
            ctx.read();
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        if (!(cause instanceof DecoderException)) {
            ctx.fireExceptionCaught(cause);
        } else if (!failed) {
            failed = true;
            ctx.close();
            // The decoder's exception is replaced, because its message quotes the peer's input.
            ctx.fireExceptionCaught(Failures.noHeader());
        }
    }

    private static @Nullable InetAddress source(HAProxyMessage header) {
        return switch (header.proxiedProtocol().addressFamily()) {
            case AF_IPv4, AF_IPv6 -> Addresses.ofLiteral(header.sourceAddress());
            default -> null;
        };
    }

    private static boolean cameOverTls(HAProxyMessage header) {
        return header.tlvs().stream().anyMatch(tlv -> tlv instanceof HAProxySSLTLV tls && tls.isPP2ClientSSL());
    }

    /** A separate class, so that the handler loads without the optional jar and can report that it is missing. */
    private static final class Failures {
        static Throwable noHeader() {
            return new HAProxyProtocolException("a trusted peer sent no valid PROXY header");
        }
    }
}
