package dev.tautwire.traffic.socket;

import dev.tautwire.testing.SocketTransport;
import dev.tautwire.traffic.socket.Layout.Neighbour;
import dev.tautwire.traffic.socket.Layout.Reading;
import dev.tautwire.wire.Role;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.flow.FlowControlHandler;
import io.netty.handler.flush.FlushConsolidationHandler;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.stream.ChunkedWriteHandler;
import io.netty.util.concurrent.DefaultEventExecutorGroup;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.EventExecutorGroup;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The threads for connections over loopback. The subject uses the given transport, and the peer NIO. */
public final class Loopback implements AutoCloseable {
    /** Adds handlers to the end of a pipeline. The group is null for the event loop. */
    public interface Stage {
        void addTo(ChannelPipeline pipeline, EventExecutorGroup group);
    }

    // Small, so that a large message stays in the subject's outbound buffer while the peer does not read.
    private static final int SEND_BUFFER_SIZE = 32 * 1024;
    private static final int MAX_AGGREGATED_SIZE = 1 << 20;

    private final SocketTransport transport;
    private final EventLoopGroup subjectLoop;
    private final EventLoopGroup peerLoop;
    private final EventExecutorGroup codecGroup = new DefaultEventExecutorGroup(1);
    private final EventExecutorGroup handlerGroup = new DefaultEventExecutorGroup(1);

    /** Skips the calling test where the transport is missing. */
    public Loopback(SocketTransport transport) {
        this.transport = transport;
        subjectLoop = transport.acquireLoop();
        peerLoop = SocketTransport.NIO.acquireLoop();
    }

    public SocketTransport transport() {
        return transport;
    }

    /** Connects a subject in this role to a peer, and waits for the TLS handshake if there is one. */
    public Link connect(Role role, Layout layout, Stage codec, Stage application, Consumer<Peer> peerSetup) {
        Meter subjectMeter = new Meter();
        Meter peerMeter = new Meter();
        End subject = new End(transport, subjectLoop, channel -> {
            channel.pipeline().addLast(subjectMeter);
            setUpSubject(channel, role, layout, codec, application);
        });
        CompletableFuture<Peer> peer = new CompletableFuture<>();
        End far = new End(SocketTransport.NIO, peerLoop, channel -> {
            // A failed write must not stop the peer from reading what has arrived.
            channel.config().setAllowHalfClosure(true).setAutoClose(false);
            channel.pipeline().addLast(peerMeter);
            layout.tls().addTo(channel, role.peer());
            peer.complete(new Peer(channel));
            channel.pipeline().addLast(peer.join());
            peerSetup.accept(peer.join());
        });
        if (role == Role.SERVER) {
            subject.accept(far);
        } else {
            far.accept(subject);
        }
        Link link = new Link(subject.channel.join(), subjectMeter, peer.join(), peerMeter, executors(layout));
        link.runTasks();
        Link.await("TLS is established", () -> isEstablished(link.subject) && isEstablished(link.peer.channel()));
        return link;
    }

    private void setUpSubject(SocketChannel channel, Role role, Layout layout, Stage codec, Stage application) {
        channel.config()
                .setSendBufferSize(SEND_BUFFER_SIZE)
                .setAllowHalfClosure(layout.halfClosure())
                .setAutoRead(layout.reading() == Reading.AUTO);
        ChannelPipeline pipeline = channel.pipeline();
        layout.tls().addTo(channel, role);
        if (layout.has(Neighbour.FLUSH_CONSOLIDATION)) {
            pipeline.addLast(new FlushConsolidationHandler(256, true));
        }
        codec.addTo(pipeline, layout.offload().movesCodec() ? codecGroup : null);
        EventExecutorGroup group = handlerGroup(layout);
        if (layout.has(Neighbour.CHUNKED_WRITE)) {
            pipeline.addLast(group, new ChunkedWriteHandler());
        }
        if (layout.has(Neighbour.AGGREGATOR)) {
            pipeline.addLast(group, new HttpObjectAggregator(MAX_AGGREGATED_SIZE));
        }
        if (layout.has(Neighbour.FLOW_CONTROL)) {
            pipeline.addLast(group, new FlowControlHandler());
        }
        pipeline.addLast(group, new Reader(layout.reading()));
        application.addTo(pipeline, group);
    }

    private EventExecutorGroup handlerGroup(Layout layout) {
        return switch (layout.offload()) {
            case NOTHING, CODEC -> null;
            case HANDLER, BOTH_APART -> handlerGroup;
            case BOTH_TOGETHER -> codecGroup;
        };
    }

    private List<EventExecutor> executors(Layout layout) {
        return Stream.of(peerLoop, subjectLoop, layout.offload().movesCodec() ? codecGroup : null, handlerGroup(layout))
                .filter(group -> group != null)
                .distinct()
                .map(EventExecutorGroup::next)
                .toList();
    }

    private static boolean isEstablished(Channel channel) {
        SslHandler tls = channel.pipeline().get(SslHandler.class);
        return tls == null || tls.handshakeFuture().isSuccess();
    }

    @Override
    public void close() {
        SocketTransport.NIO.release(peerLoop);
        transport.release(subjectLoop);
        Stream.of(codecGroup, handlerGroup)
                .forEach(group ->
                        group.shutdownGracefully(0, 5, TimeUnit.SECONDS).syncUninterruptibly());
    }

    private static final class End {
        final CompletableFuture<SocketChannel> channel = new CompletableFuture<>();
        private final SocketTransport transport;
        private final EventLoopGroup loop;
        private final ChannelHandler initializer;

        End(SocketTransport transport, EventLoopGroup loop, Consumer<SocketChannel> setup) {
            this.transport = transport;
            this.loop = loop;
            initializer = new ChannelInitializer<SocketChannel>() {
                @Override
                protected void initChannel(SocketChannel created) {
                    // An allocator of its own counts what this channel leaks, so it needs no leak detector.
                    created.config().setTcpNoDelay(true).setAllocator(new UnpooledByteBufAllocator(true, true));
                    setup.accept(created);
                    channel.complete(created);
                }

                @Override
                public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
                    channel.completeExceptionally(cause);
                    ctx.close();
                }
            };
        }

        void accept(End client) {
            Channel listener = transport
                    .serverBootstrap(loop)
                    .childHandler(initializer)
                    .bind(InetAddress.getLoopbackAddress(), 0)
                    .syncUninterruptibly()
                    .channel();
            try {
                client.transport
                        .clientBootstrap(client.loop)
                        .handler(client.initializer)
                        .connect(listener.localAddress())
                        .syncUninterruptibly();
                channel.join();
            } finally {
                listener.close();
            }
        }
    }
}
