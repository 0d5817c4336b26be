package dev.tautwire.wire;

import dev.tautwire.scan.ByteClass;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;

/** Each check returns its value, or throws an {@link IllegalArgumentException} that names the setting. */
final class SettingChecks {
    private SettingChecks() {}

    static int atLeast(String name, int value, int least) {
        return (int) atLeast(name, (long) value, least);
    }

    static long atLeast(String name, long value, int least) {
        if (value < least) {
            throw new IllegalArgumentException(name + " must be at least " + least + ", but is " + value);
        }
        return value;
    }

    static Duration notNegative(String name, Duration value) {
        if (Objects.requireNonNull(value, name).isNegative()) {
            throw new IllegalArgumentException(name + " must not be negative, but is " + value);
        }
        return value;
    }

    static Set<String> tokens(String name, Set<String> values) {
        for (String value : values) {
            if (value.isEmpty() || !value.chars().allMatch(c -> c < 0x80 && ByteClass.isToken((byte) c))) {
                throw new IllegalArgumentException(name + " must hold tokens, but has \"" + value + '"');
            }
        }
        return values;
    }

    static Set<Leniency> without(String name, Set<Leniency> values, Leniency... otherDirection) {
        for (Leniency leniency : otherDirection) {
            if (values.contains(leniency)) {
                throw new IllegalArgumentException(
                        name + " cannot hold " + leniency + ": it is for the other direction");
            }
        }
        return values;
    }
}
