package dev.tautwire.wire.internal;

import dev.tautwire.wire.Http1Config;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The settings that only a preset sets, and that so need no public method. */
public abstract class ConfigAccess {
    private static @Nullable ConfigAccess registered;

    /** Called by {@link Http1Config} as that class is initialized, so before anyone has a configuration to ask about. */
    public static void register(ConfigAccess access) {
        registered = access;
    }

    public static ConfigAccess get() {
        return Objects.requireNonNull(registered);
    }

    /** Whether what the defaults would refuse is reported. */
    public abstract boolean isReportOnly(Http1Config config);

    /** Whether the pipeline depth is the stock codec's, which the stock halves do not have. */
    public abstract boolean hasInheritedDepth(Http1Config config);
}
