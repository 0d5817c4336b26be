package dev.tautwire.differential.pipeline;

import dev.tautwire.traffic.Dice;
import dev.tautwire.traffic.Mix;
import dev.tautwire.traffic.socket.Peer;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Role;
import io.netty.channel.ChannelHandler;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Handlers, and a script for the peer and the application. Each step begins when the one before has had its effect. */
final class Scenario {
    final Role role;
    final List<Consumer<ScenarioRun>> steps = new ArrayList<>();
    /** Each makes a handler, given those of the codec. */
    final List<Function<List<ChannelHandler>, ChannelHandler>> handlers = new ArrayList<>();

    private final String name;
    private Difference difference;
    private boolean changesPipeline;
    private UnaryOperator<Http1Config.Builder> required = UnaryOperator.identity();

    Scenario(Role role, String name) {
        this.role = role;
        this.name = name;
    }

    /** Adds a handler between the codec and the application. */
    Scenario behind(Supplier<ChannelHandler> handler) {
        handlers.add(codec -> handler.get());
        return this;
    }

    /** Adds a handler that will remove the codec, which is safe only on the event loop. */
    Scenario switchedBy(Function<List<ChannelHandler>, ChannelHandler> handler) {
        handlers.add(handler);
        changesPipeline = true;
        return this;
    }

    Scenario peerSends(String bytes) {
        return then(run -> run.peerSends(bytes));
    }

    Scenario peerEnds(Peer.Ending ending) {
        return then(run -> run.peerEnds(ending));
    }

    /** The application writes these messages, and flushes. */
    Scenario writes(Supplier<List<Object>> messages) {
        return then(run -> run.write(messages.get()));
    }

    Scenario then(Consumer<ScenarioRun> step) {
        steps.add(step);
        return this;
    }

    Scenario shows(Difference shown) {
        difference = shown;
        return this;
    }

    /** Fixes a setting whose other value asks for something that the stock codec does not do. */
    Scenario requires(UnaryOperator<Http1Config.Builder> setting) {
        required = setting;
        return this;
    }

    Mix randomMix(Dice dice) {
        return Mix.random(dice).with(required);
    }

    /** Null if there is none. */
    Difference difference() {
        return difference;
    }

    boolean changesPipeline() {
        return changesPipeline;
    }

    @Override
    public String toString() {
        return role + ": " + name;
    }
}
