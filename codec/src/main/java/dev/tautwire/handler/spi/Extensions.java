package dev.tautwire.handler.spi;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.ServiceLoader;

/** Gathers the extensions of one kind. */
public final class Extensions {
    private Extensions() {}

    /**
     * Those registered by hand and those that {@link ServiceLoader} finds, heaviest first. At equal weight, the ones
     * registered by hand come first, in their order. A provider is left out if one of its class is registered by hand.
     * This searches the class path, so call it once for a server and not for each connection.
     */
    public static <T extends Weighted> List<T> load(Class<T> kind, Collection<? extends T> registered) {
        List<T> all = new ArrayList<>(registered);
        // The kind may be a user's own, which the module descriptor cannot list.
        Extensions.class.getModule().addUses(kind);
        ServiceLoader.load(kind).stream()
                .filter(provider -> registered.stream().noneMatch(own -> own.getClass() == provider.type()))
                .forEach(provider -> all.add(provider.get()));
        all.sort(Comparator.comparingInt(Weighted::weight).reversed());
        return List.copyOf(all);
    }
}
