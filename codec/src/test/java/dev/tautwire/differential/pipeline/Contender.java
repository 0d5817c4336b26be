package dev.tautwire.differential.pipeline;

import dev.tautwire.traffic.Mix;
import dev.tautwire.traffic.Mix.Form;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Role;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpServerCodec;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * One way to put a codec in a pipeline.
 *
 * @param differences those that it must show. In all else it must do what the stock codec does.
 */
record Contender(String name, Installer installer, Set<Difference> differences) {
    interface Installer {
        /** Adds the codec at the end, and returns the handlers that an application removes to be rid of it. */
        List<ChannelHandler> addTo(ChannelPipeline pipeline, Role role);
    }

    static final Contender STOCK = new Contender(
            "stock",
            (pipeline, role) -> add(pipeline, role == Role.SERVER ? new HttpServerCodec() : new HttpClientCodec()),
            Set.of());

    /** Each is compared with {@link #STOCK}. */
    static List<Contender> ours() {
        return List.of(
                of("the codec", Form.CODEC, Http1Config.defaults(), EnumSet.allOf(Difference.class)),
                of("the halves", Form.HALVES, Http1Config.defaults(), EnumSet.allOf(Difference.class)),
                of("the codec with the preset", Form.CODEC, Http1Config.stockCompatible(), Set.of()));
    }

    /** It may show the differences that its settings ask for, but need not. */
    static Contender of(Mix mix) {
        Set<Difference> differences = EnumSet.allOf(Difference.class);
        differences.removeIf(difference -> !difference.appliesTo(mix.config()));
        return new Contender(mix.toString(), (pipeline, role) -> mix.addTo(pipeline, null, role), differences);
    }

    private static Contender of(String name, Form form, Http1Config config, Set<Difference> differences) {
        return new Contender(
                name, (pipeline, role) -> new Mix(config, form, false).addTo(pipeline, null, role), differences);
    }

    private static List<ChannelHandler> add(ChannelPipeline pipeline, ChannelHandler... handlers) {
        pipeline.addLast(handlers);
        return List.of(handlers);
    }

    @Override
    public String toString() {
        return name;
    }
}
