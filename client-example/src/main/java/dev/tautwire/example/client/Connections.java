package dev.tautwire.example.client;

import dev.tautwire.netty.Transport;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Opens connections, and keeps an idle one for each origin. */
final class Connections implements AutoCloseable {
    private final Transport transport = Transport.best();
    private final EventLoopGroup group = transport.newEventLoopGroup(1);
    private final ExecutorService fileReaders = Executors.newCachedThreadPool();
    private final Map<Origin, Link> idle = new HashMap<>();
    private final @Nullable Path unixSocket;
    private final @Nullable Path cacert;

    Connections(Options options) {
        unixSocket = options.unixSocket;
        cacert = options.cacert;
    }

    String transportName() {
        return transport.name();
    }

    @Nullable
    Link takeIdle(Origin origin) {
        Link link = idle.remove(origin);
        if (link != null && !link.isReusable()) {
            link.close();
            return null;
        }
        return link;
    }

    /** Keeps the connection if it is fit for another request, and closes it if not. */
    void giveBack(Origin origin, Link link) {
        if (link.isReusable()) {
            idle.put(origin, link);
        } else {
            link.close();
        }
    }

    /** Tries each address of the host in turn. */
    Link open(Origin origin, Deadline deadline) throws Failure, InterruptedException {
        Failure failure = new Failure(Failure.UNKNOWN_HOST, "Cannot resolve " + origin.host());
        for (SocketAddress address : resolve(origin)) {
            SslHandler tls = origin.secure() ? tls(origin) : null;
            Channel channel = newChannel(tls);
            Link link = new Link(channel, fileReaders);
            try {
                connect(channel, address, tls, deadline);
                return link;
            } catch (Failure e) {
                link.close();
                if (e.status != Failure.CANNOT_CONNECT) {
                    throw e;
                }
                failure = e;
            }
        }
        throw failure;
    }

    private Channel newChannel(@Nullable SslHandler tls) {
        return (unixSocket == null ? transport.clientBootstrap(group) : transport.unixClientBootstrap(group))
                .option(ChannelOption.AUTO_READ, false)
                .handler(tls == null ? new ChannelInboundHandlerAdapter() : tls)
                .register()
                .syncUninterruptibly()
                .channel();
    }

    private static void connect(Channel channel, SocketAddress address, @Nullable SslHandler tls, Deadline deadline)
            throws Failure, InterruptedException {
        ChannelFuture connected = channel.connect(address);
        if (!deadline.await(connected)) {
            throw new Failure(Failure.CANNOT_CONNECT, "Cannot connect to " + address, connected.cause());
        }
        if (tls != null && !deadline.await(tls.handshakeFuture())) {
            throw Failure.of(tls.handshakeFuture().cause());
        }
    }

    /** Here rather than in Netty's default resolver, which would block the event loop. */
    private List<SocketAddress> resolve(Origin origin) {
        if (unixSocket != null) {
            return List.of(transport.unixAddress(unixSocket));
        }
        try {
            return Stream.of(InetAddress.getAllByName(origin.host()))
                    .<SocketAddress>map(address -> new InetSocketAddress(address, origin.port()))
                    .toList();
        } catch (UnknownHostException e) {
            return List.of();
        }
    }

    private SslHandler tls(Origin origin) throws Failure {
        try {
            // Netty 4.1 checks the host name only if asked to.
            SslContextBuilder context = SslContextBuilder.forClient().endpointIdentificationAlgorithm("HTTPS");
            if (cacert != null) {
                context.trustManager(cacert.toFile());
            }
            return context.build().newHandler(ByteBufAllocator.DEFAULT, origin.host(), origin.port());
        } catch (IllegalArgumentException | SSLException e) {
            throw new Failure(Failure.BAD_CACERT, "Cannot load trusted certificates", e);
        }
    }

    @Override
    public void close() {
        idle.values().forEach(Link::close);
        group.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
        fileReaders.shutdown();
    }
}
