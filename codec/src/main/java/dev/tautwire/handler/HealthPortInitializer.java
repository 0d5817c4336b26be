package dev.tautwire.handler;

import dev.tautwire.handler.internal.Responses;
import dev.tautwire.handler.life.TimeoutHandler;
import dev.tautwire.handler.life.Timeouts;
import dev.tautwire.handler.observe.HealthCheck;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.group.ChannelGroup;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;

/** The pipeline of the health port: plain HTTP that answers the health check, and 404 to everything else. */
final class HealthPortInitializer extends ChannelInitializer<Channel> {
    /** A probe has no body. */
    private static final Http1Config CONFIG =
            Http1Config.builder().dateField(true).maxBodySize(0).build();

    private final HealthCheck health;
    private final Timeouts timeouts;
    private final ChannelGroup channels;

    HealthPortInitializer(HealthCheck health, Timeouts timeouts, ChannelGroup channels) {
        this.health = health;
        this.timeouts = timeouts;
        this.channels = channels;
    }

    @Override
    protected void initChannel(Channel channel) {
        Http1ServerCodec codec = new Http1ServerCodec(CONFIG);
        channel.pipeline()
                .addLast(
                        QuietDepartures.INSTANCE,
                        codec,
                        new TimeoutHandler(codec, timeouts),
                        health.newHandler(),
                        new NotFound());
        channels.add(channel);
    }

    private static final class NotFound extends SimpleChannelInboundHandler<Object> {
        @Override
        protected void channelRead0(ChannelHandlerContext ctx, Object message) {
            if (message instanceof HttpRequest) {
                ctx.writeAndFlush(
                        Responses.text(HttpResponseStatus.NOT_FOUND, "This port serves only the health check.\n"));
            }
        }
    }
}
