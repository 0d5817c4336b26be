package dev.tautwire.perf.soak;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.tautwire.netty.Transport;
import dev.tautwire.perf.harness.Contender;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufAllocatorMetricProvider;
import io.netty.channel.Channel;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.util.NetUtil;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Prints its port, then a {@link Reading} for each line of input. It stops when that closes, so it cannot outlive a run. */
final class SoakServer extends ChannelInitializer<Channel> {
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
            System.out.println(((InetSocketAddress) listener.localAddress()).getPort());
            BufferedReader input = new BufferedReader(new InputStreamReader(System.in, US_ASCII));
            while (input.readLine() != null) {
                // On the loop, so that no request is in the middle of being handled.
                System.out.println(
                        loop.submit(server::read).syncUninterruptibly().getNow().encode());
            }
        } finally {
            loop.shutdownGracefully(0, 1, TimeUnit.SECONDS);
        }
    }

    @Override
    protected void initChannel(Channel channel) {
        connections.incrementAndGet();
        channel.closeFuture().addListener(closed -> connections.decrementAndGet());
        channel.pipeline().addLast(contender.serverCodec(), new Routes(this::report));
    }

    private void report(Throwable fault) {
        faults.incrementAndGet();
        System.getLogger(SoakServer.class.getName()).log(System.Logger.Level.ERROR, "A connection failed", fault);
    }

    private Reading read() {
        System.gc();
        long heap = ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getType() == MemoryType.HEAP)
                .mapToLong(pool -> pool.getCollectionUsage().getUsed())
                .sum();
        long direct = ((ByteBufAllocatorMetricProvider) ByteBufAllocator.DEFAULT)
                .metric()
                .usedDirectMemory();
        return new Reading(heap, direct, connections.get(), faults.get());
    }
}
