package dev.tautwire.wire.internal;

import dev.tautwire.scan.ByteClass;
import dev.tautwire.wire.Http1Exception;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.RemoteProtocolException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Gives an error the name of its field. A name comes from a peer, so only the start of a token is ever taken. */
public abstract class FaultAccess {
    private static final int LONGEST_NAME = 64;

    private static @Nullable FaultAccess registered;

    /** Called by {@link Http1Exception} as that class is initialized, so before anyone has an error to name. */
    public static void register(FaultAccess access) {
        registered = access;
    }

    /** A copy of the error that names this field; or the error itself, if the name is not a token. */
    public static RemoteProtocolException naming(RemoteProtocolException fault, @Nullable String name) {
        return name != null && ByteClass.isToken(name)
                ? Objects.requireNonNull(registered).copy(fault, cut(name))
                : fault;
    }

    /** The same for an error of ours. */
    public static LocalProtocolException naming(LocalProtocolException fault, String name) {
        return ByteClass.isToken(name) ? Objects.requireNonNull(registered).copy(fault, cut(name)) : fault;
    }

    private static String cut(String name) {
        return name.substring(0, Math.min(name.length(), LONGEST_NAME));
    }

    protected abstract RemoteProtocolException copy(RemoteProtocolException fault, String fieldName);

    protected abstract LocalProtocolException copy(LocalProtocolException fault, String fieldName);
}
