package dev.tautwire.perf.soak;

import dev.tautwire.netty.Transport;
import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseDecoder;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A fixed number of connections: one that ends is replaced. Most are {@link Visitor}s, which read with the stock decoder
 * as a second opinion. The others are {@link Leaver}s, which take each {@link Departure} in turn.
 */
final class Crowd implements AutoCloseable {
    private static final int MAX_BODY = 1 << 20;
    private static final int CONNECTIONS_PER_LEAVER = 3;

    final Tally tally = new Tally();

    private final EventLoopGroup loop = Transport.best().newEventLoopGroup(1);
    /** Used on the loop only. */
    private final SplittableRandom random = new SplittableRandom(1);

    private final Queue<Departure> departures = new ArrayDeque<>(Departure.all());
    private final Bootstrap bootstrap;
    private final int size;
    private final long maxRestMillis;
    private final CountDownLatch seats;
    private volatile boolean dispersing;

    Crowd(InetSocketAddress server, int size, int turnsPerSecond) {
        this.size = size;
        maxRestMillis = 2000L * size / turnsPerSecond;
        seats = new CountDownLatch(size);
        bootstrap = Transport.best().clientBootstrap(loop).remoteAddress(server).handler(new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                if (random.nextInt(CONNECTIONS_PER_LEAVER) == 0) {
                    channel.pipeline().addLast(new Leaver(tally, nextDeparture(), nextRestMillis()));
                    return;
                }
                channel.pipeline()
                        .addLast(new HttpResponseDecoder(), new HttpObjectAggregator(MAX_BODY))
                        .addLast(new Visitor(tally, Crowd.this::nextScript, Crowd.this::nextRestMillis));
            }
        });
    }

    /** Connects one at a time, so that the server's backlog never overflows. */
    void gather() {
        for (int i = 0; i < size; i++) {
            connect().syncUninterruptibly();
        }
    }

    private ChannelFuture connect() {
        ChannelFuture connecting = bootstrap.connect();
        return connecting.addListener(result -> {
            if (result.isSuccess()) {
                connecting.channel().closeFuture().addListener(closed -> replace());
            } else {
                tally.fail("could not connect: " + result.cause());
                seats.countDown();
            }
        });
    }

    private void replace() {
        if (dispersing) {
            seats.countDown();
        } else {
            connect();
        }
    }

    private long nextRestMillis() {
        return random.nextLong(maxRestMillis + 1);
    }

    private Departure nextDeparture() {
        Departure next = departures.remove();
        departures.add(next);
        return next;
    }

    private @Nullable Script nextScript() {
        return dispersing ? null : Script.random(random);
    }

    /** Lets each visitor finish its turn and its rest, so that no missing response goes uncounted. */
    void disperse() throws InterruptedException {
        dispersing = true;
        if (!seats.await(maxRestMillis + 2 * Visitor.PATIENCE.toMillis(), TimeUnit.MILLISECONDS)) {
            tally.fail(seats.getCount() + " connections did not end");
        }
    }

    @Override
    public void close() {
        dispersing = true;
        loop.shutdownGracefully(0, 10, TimeUnit.SECONDS).awaitUninterruptibly();
    }
}
