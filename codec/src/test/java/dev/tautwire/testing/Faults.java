package dev.tautwire.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.tautwire.wire.Http1Exception;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Violation;
import org.junit.jupiter.api.function.Executable;

/** Asserts whose fault something is, and of what kind. */
public final class Faults {
    private Faults() {}

    public static Http1Exception assertLocal(Violation kind, Executable action) {
        return ofKind(kind, assertThrows(LocalProtocolException.class, action));
    }

    public static Http1Exception assertRemote(Violation kind, Executable action) {
        return ofKind(kind, assertThrows(RemoteProtocolException.class, action));
    }

    private static Http1Exception ofKind(Violation kind, Http1Exception fault) {
        assertThat(fault.kind()).isEqualTo(kind);
        return fault;
    }
}
