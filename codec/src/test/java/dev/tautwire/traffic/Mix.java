package dev.tautwire.traffic;

import dev.tautwire.netty.Http1ClientCodec;
import dev.tautwire.netty.Http1RequestDecoder;
import dev.tautwire.netty.Http1RequestEncoder;
import dev.tautwire.netty.Http1ResponseDecoder;
import dev.tautwire.netty.Http1ResponseEncoder;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Role;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpRequestEncoder;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.util.concurrent.EventExecutorGroup;
import java.time.Duration;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;

/**
 * A configuration, and one way to bring it into a pipeline.
 *
 * @param traced whether a handler that passes everything on follows each of the codec's, as a tracing agent's does
 */
public record Mix(Http1Config config, Form form, boolean traced) {
    public static final Mix DEFAULTS = new Mix(Http1Config.defaults(), Form.CODEC, false);

    public enum Form {
        CODEC,
        HALVES,
        INSTALLED,
        INSTALLED_ON_HALVES
    }

    private static final List<BiConsumer<Http1Config.Builder, Boolean>> SWITCHES = List.of(
            Http1Config.Builder::manageFraming,
            Http1Config.Builder::manageConnection,
            Http1Config.Builder::holdRequests,
            Http1Config.Builder::strictEndOfInput,
            Http1Config.Builder::deliverMalformedRequests,
            Http1Config.Builder::deliverMalformedResponses,
            Http1Config.Builder::stockExceptions,
            Http1Config.Builder::parseRequestsAfterConnect,
            Http1Config.Builder::parseResponsesAfterConnect,
            Http1Config.Builder::keepAliveAfterRefusedConnect,
            Http1Config.Builder::continueImmediately,
            Http1Config.Builder::failOnMissingResponse,
            (builder, on) -> builder.halfCloseTimeout(on ? Duration.ofSeconds(30) : Duration.ZERO));

    public static Mix random(Dice dice) {
        return new Mix(randomConfig(dice), dice.pick(List.of(Form.values())), dice.oneIn(2));
    }

    /** The shared instance of the defaults or the preset, one that is a few switches from it, or any at all. */
    public static Http1Config randomConfig(Dice dice) {
        Http1Config start = dice.oneIn(2) ? Http1Config.defaults() : Http1Config.stockCompatible();
        if (dice.oneIn(5)) {
            return start;
        }
        int odds = dice.oneIn(2) ? 1 : 4;
        Http1Config.Builder builder = start.toBuilder();
        for (BiConsumer<Http1Config.Builder, Boolean> setter : SWITCHES) {
            if (dice.oneIn(odds)) {
                setter.accept(builder, dice.oneIn(2));
            }
        }
        if (dice.oneIn(odds)) {
            builder.maxPipelinedRequests(dice.pick(List.of(1, 2, 128)));
        }
        return builder.build();
    }

    /** The same, with a configuration that is built anew. */
    public Mix with(UnaryOperator<Http1Config.Builder> change) {
        return new Mix(change.apply(config.toBuilder()).build(), form, traced);
    }

    /** Adds the codec at the end, and returns the handlers that an application removes to be rid of it. */
    public List<ChannelHandler> addTo(ChannelPipeline pipeline, EventExecutorGroup group, Role role) {
        List<ChannelHandler> handlers = role == Role.SERVER ? serverHandlers() : clientHandlers();
        List<String> names = List.of("codec", "decoder").subList(0, handlers.size());
        for (int index = 0; index < handlers.size(); index++) {
            pipeline.addLast(group, names.get(index), handlers.get(index));
            if (traced) {
                pipeline.addLast(group, new ChannelDuplexHandler());
            }
        }
        if (form == Form.INSTALLED || form == Form.INSTALLED_ON_HALVES) {
            if (role == Role.SERVER) {
                Http1ServerCodec.install(pipeline, config);
            } else {
                Http1ClientCodec.install(pipeline, config);
            }
        }
        return names.stream().map(pipeline::get).toList();
    }

    private List<ChannelHandler> serverHandlers() {
        return switch (form) {
            case CODEC -> List.of(new Http1ServerCodec(config));
            case HALVES -> List.of(new Http1ResponseEncoder(config), new Http1RequestDecoder(config));
            case INSTALLED -> List.of(new HttpServerCodec());
            case INSTALLED_ON_HALVES -> List.of(new HttpResponseEncoder(), new HttpRequestDecoder());
        };
    }

    private List<ChannelHandler> clientHandlers() {
        return switch (form) {
            case CODEC -> List.of(new Http1ClientCodec(config));
            case HALVES -> List.of(new Http1RequestEncoder(config), new Http1ResponseDecoder(config));
            case INSTALLED -> List.of(new HttpClientCodec());
            case INSTALLED_ON_HALVES -> List.of(new HttpRequestEncoder(), new HttpResponseDecoder());
        };
    }
}
