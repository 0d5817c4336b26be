package dev.tautwire.traffic.socket;

import dev.tautwire.testing.LocalhostCertificate;
import dev.tautwire.wire.Role;
import io.netty.channel.Channel;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslProvider;

/** What carries the HTTP. */
public enum Tls {
    NONE,
    /** The JDK answers a close_notify at once, and can write no more. */
    V1_2,
    /** A close_notify ends one direction only. */
    V1_3;

    void addTo(Channel channel, Role role) {
        if (this != NONE) {
            // With a host and port, the client resumes its session, which saves most of a handshake.
            SslHandler handler = role == Role.SERVER
                    ? Contexts.SERVER.newHandler(channel.alloc())
                    : Contexts.CLIENT.newHandler(channel.alloc(), "localhost", this == V1_2 ? 2 : 3);
            handler.engine().setEnabledProtocols(new String[] {this == V1_2 ? "TLSv1.2" : "TLSv1.3"});
            channel.pipeline().addLast(handler);
        }
    }

    private static final class Contexts {
        static final SslContext SERVER;
        static final SslContext CLIENT;

        static {
            try {
                LocalhostCertificate localhost = LocalhostCertificate.get();
                SERVER = SslContextBuilder.forServer(localhost.key(), localhost.cert())
                        .sslProvider(SslProvider.JDK)
                        .build();
                CLIENT = SslContextBuilder.forClient()
                        .sslProvider(SslProvider.JDK)
                        .trustManager(localhost.cert())
                        .build();
            } catch (Exception e) {
                throw new IllegalStateException(e);
            }
        }
    }
}
