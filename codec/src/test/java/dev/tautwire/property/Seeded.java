package dev.tautwire.property;

import dev.tautwire.traffic.Rounds;
import net.jqwik.api.lifecycle.AroundPropertyHook;
import net.jqwik.api.lifecycle.PropagationMode;
import net.jqwik.api.lifecycle.PropertyExecutionResult;
import net.jqwik.api.lifecycle.PropertyExecutor;
import net.jqwik.api.lifecycle.PropertyLifecycleContext;

/** Gives each property the seed and the number of tries that {@link Rounds} says. */
public final class Seeded implements AroundPropertyHook {
    @Override
    public PropagationMode propagateTo() {
        return PropagationMode.ALL_DESCENDANTS;
    }

    @Override
    public PropertyExecutionResult aroundProperty(PropertyLifecycleContext context, PropertyExecutor property) {
        context.attributes().setSeed(Long.toString(Rounds.SEED));
        context.attributes().setTries(Rounds.scaled(context.attributes().tries().orElseThrow()));
        return property.execute();
    }
}
