package dev.tautwire.netty.internal.install;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.embedded.EmbeddedChannel;
import java.lang.reflect.Proxy;
import org.junit.jupiter.api.Test;

class NeighboursTest {
    private final ChannelPipeline pipeline = new EmbeddedChannel()
            .pipeline()
            .addLast("first", new ChannelInboundHandlerAdapter())
            .addLast("last", new ChannelInboundHandlerAdapter());

    /** Has no private link to read, like any context on a module path that does not open Netty. */
    private static ChannelHandlerContext opaque(ChannelHandlerContext context) {
        return (ChannelHandlerContext) Proxy.newProxyInstance(
                NeighboursTest.class.getClassLoader(),
                new Class<?>[] {ChannelHandlerContext.class},
                (proxy, method, arguments) -> method.invoke(context, arguments));
    }

    @Test
    void bothWaysFindAHandlerThatCameBetween() {
        ChannelHandlerContext first = pipeline.context("first");
        pipeline.addBefore("last", "between", new ChannelInboundHandlerAdapter());
        assertThat(Neighbours.behind(first)).isSameAs(pipeline.context("between"));
        assertThat(Neighbours.behind(opaque(first))).isSameAs(pipeline.context("between"));
    }

    @Test
    void byNameNothingIsBehindTheLastHandler() {
        assertThat(Neighbours.behind(opaque(pipeline.context("last")))).isNull();
    }
}
