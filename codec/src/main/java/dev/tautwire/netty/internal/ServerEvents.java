package dev.tautwire.netty.internal;

import dev.tautwire.netty.ConnectionPhase;
import dev.tautwire.netty.InvalidResponseEvent;
import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.netty.ViolationReport;
import dev.tautwire.wire.Http1Exception;
import dev.tautwire.wire.RemoteProtocolException;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import java.net.SocketAddress;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Makes the user events of the codecs, whose constructors are not public. */
public abstract class ServerEvents {
    private static @Nullable ServerEvents registered;

    public static ServerEvents get() {
        return Holder.INSTANCE;
    }

    /** Called by {@link ConnectionPhase} as that class is initialized. */
    public static void register(ServerEvents access) {
        registered = access;
    }

    public abstract RefusalEvent refusal(RemoteProtocolException cause, @Nullable HttpRequest head, HttpHeaders fields);

    /** The refusal of a request that has already been delivered, or of which nothing has arrived. */
    public final RefusalEvent refusal(RemoteProtocolException cause) {
        return refusal(cause, null, new DefaultHttpHeaders());
    }

    public abstract InvalidResponseEvent invalidResponse(Throwable cause, boolean replaced);

    public abstract ViolationReport report(
            Http1Exception cause,
            @Nullable String setting,
            @Nullable HttpRequest request,
            @Nullable SocketAddress peer);

    /** A class of its own, so that the two initializers never wait for each other. */
    private static final class Holder {
        static final ServerEvents INSTANCE;

        static {
            Objects.requireNonNull(ConnectionPhase.values());
            INSTANCE = Objects.requireNonNull(registered);
        }
    }
}
