package dev.tautwire.perf.soak;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.Transport;
import dev.tautwire.perf.harness.Contender;
import dev.tautwire.wire.Http1Config;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufAllocatorMetricProvider;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.util.NetUtil;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** Prints its port, then a {@link Reading} for each line of input. It stops when that closes, so it cannot outlive a run. */
final class SoakServer extends ChannelInitializer<Channel> {
    /** Short, so that clients that have left unanswered do not outnumber the rest. */
    private static final Http1Config CONFIG =
            Http1Config.builder().halfCloseTimeout(Duration.ofSeconds(1)).build();

    private static final Path DESCRIPTORS = Path.of("/proc/self/fd");

    private final AtomicInteger connections = new AtomicInteger();
    private final AtomicInteger faults = new AtomicInteger();
    private final Contender contender;

    private SoakServer(Contender contender) {
        this.contender = contender;
    }

    public static void main(String[] args) throws IOException {
        SoakServer server = new SoakServer(Contender.valueOf(args[0]));
        EventLoopGroup loop = Transport.best().newEventLoopGroup(1);
        try {
            Channel listener = Transport.best()
                    .serverBootstrap(loop)
                    .childHandler(server)
                    .bind(NetUtil.LOCALHOST4, 0)
                    .syncUninterruptibly()
                    .channel();
            long ownSockets = countSockets();
            System.out.println(((InetSocketAddress) listener.localAddress()).getPort());
            BufferedReader input = new BufferedReader(new InputStreamReader(System.in, US_ASCII));
            while (input.readLine() != null) {
                // On the loop, so that no request is in the middle of being handled.
                System.out.println(loop.submit(() -> server.read(ownSockets))
                        .syncUninterruptibly()
                        .getNow()
                        .encode());
            }
        } finally {
            loop.shutdownGracefully(0, 1, TimeUnit.SECONDS);
        }
    }

    @Override
    protected void initChannel(Channel channel) {
        connections.incrementAndGet();
        channel.closeFuture().addListener(closed -> connections.decrementAndGet());
        ChannelHandler codec = contender.isTautwire() ? new Http1ServerCodec(CONFIG) : contender.serverCodec();
        channel.pipeline().addLast(codec, new Routes(this::report));
    }

    /** Only Linux lists them. Elsewhere the count of channels has to do. */
    private static long countSockets() throws IOException {
        if (!Files.isDirectory(DESCRIPTORS)) {
            return 0;
        }
        try (Stream<Path> descriptors = Files.list(DESCRIPTORS)) {
            return descriptors.filter(SoakServer::isSocket).count();
        }
    }

    private static boolean isSocket(Path descriptor) {
        try {
            return Files.readSymbolicLink(descriptor).toString().startsWith("socket:");
        } catch (IOException closedMeanwhile) {
            return false;
        }
    }

    private void report(Throwable fault) {
        faults.incrementAndGet();
        System.getLogger(SoakServer.class.getName()).log(System.Logger.Level.ERROR, "A connection failed", fault);
    }

    private Reading read(long ownSockets) throws IOException {
        System.gc();
        long heap = ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getType() == MemoryType.HEAP)
                .mapToLong(pool -> pool.getCollectionUsage().getUsed())
                .sum();
        long direct = ((ByteBufAllocatorMetricProvider) ByteBufAllocator.DEFAULT)
                .metric()
                .usedDirectMemory();
        return new Reading(heap, direct, connections.get(), Math.max(countSockets() - ownSockets, 0), faults.get());
    }
}
