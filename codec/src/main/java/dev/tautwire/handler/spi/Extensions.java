package dev.tautwire.handler.spi;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.ServiceLoader;

/** Finds and orders extensions, such as upgraders. */
public final class Extensions {
    private Extensions() {}

    /**
     * Returns the registered extensions and those that {@link ServiceLoader} finds, highest weight first. At equal
     * weight, the registered ones come first, in their order. A provider is skipped if an instance of its class is
     * registered. This searches the class path, so call it once per server, not per connection.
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
