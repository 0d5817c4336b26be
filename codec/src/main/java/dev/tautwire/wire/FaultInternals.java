package dev.tautwire.wire;

import dev.tautwire.wire.internal.FaultAccess;
import java.util.Objects;

/** Opens the constructors that take a field's name to the parsers and the writer. */
final class FaultInternals extends FaultAccess {
    @Override
    protected RemoteProtocolException copy(RemoteProtocolException fault, String fieldName) {
        return new RemoteProtocolException(fault.kind(), fault.status(), fault.offset(), fieldName);
    }

    @Override
    protected LocalProtocolException copy(LocalProtocolException fault, String fieldName) {
        return new LocalProtocolException(Objects.requireNonNull(fault.getMessage()), fault.kind(), fieldName);
    }
}
