package dev.tautwire.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpDecoderConfig;
import java.util.concurrent.Future;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** What some tests need of Netty itself, and its oldest supported versions lack. Each is probed without our code. */
public enum NettyFeature {
    STRICT_DECODER(
            "its decoder has no RFC 9112 switches, and accepts malformed messages that later ones refuse",
            () -> Stream.of(HttpDecoderConfig.class.getMethods())
                    .anyMatch(method -> method.getName().equals("setUseRfc9112TransferEncoding"))),
    WIDE_NAMES_ARE_REFUSED(
            "its headers check only the low byte of each character in a name",
            () -> refuses(() -> new DefaultHttpHeaders().add("\u0168", "a"))),
    HEADER_COPIES_VALIDATE(
            "a copy of its headers does not validate values",
            () -> refuses(() -> new DefaultHttpHeaders().copy().add("a", "\n"))),
    EMBEDDED_CHANNEL_DEFERS_TASKS(
            "its EmbeddedChannel runs tasks inside a handler's flush or close, as no event loop does",
            NettyFeature::embeddedChannelDefersTasks);

    private final String without;

    @SuppressWarnings("ImmutableEnumChecker") // The probes hold no state.
    private final BooleanSupplier probe;

    NettyFeature(String without, BooleanSupplier probe) {
        this.without = without;
        this.probe = probe;
    }

    /** Skips the calling test, with the reason, on a Netty that lacks this. */
    public void assume() {
        assumeTrue(probe.getAsBoolean(), "this Netty lacks " + this + ": " + without);
    }

    private static boolean refuses(Runnable use) {
        try {
            use.run();
            return false;
        } catch (IllegalArgumentException refusal) {
            return true;
        }
    }

    private static boolean embeddedChannelDefersTasks() {
        EmbeddedChannel channel = new EmbeddedChannel(new ChannelInboundHandlerAdapter() {
            @Override
            public void channelRead(ChannelHandlerContext ctx, Object message) {
                Future<?> task = ctx.executor().submit(() -> {});
                ctx.close();
                ctx.fireChannelRead(!task.isDone());
            }
        });
        channel.writeInbound("input");
        return channel.<Boolean>readInbound();
    }
}
