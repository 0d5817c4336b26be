package dev.tautwire.netty;

import dev.tautwire.netty.internal.LogText;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Http1Exception;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.RemoteProtocolException;
import io.netty.handler.codec.http.HttpRequest;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * A user event that a codec fires under {@link Http1Config#reportOnly()}, for each rule by which the default
 * configuration would have refused or failed a message. For a received head it comes just before that head.
 */
public final class ViolationReport {
    private final Http1Exception cause;
    private final @Nullable String setting;
    private final @Nullable HttpRequest request;
    private final @Nullable SocketAddress peer;

    ViolationReport(
            Http1Exception cause,
            @Nullable String setting,
            @Nullable HttpRequest request,
            @Nullable SocketAddress peer) {
        this.cause = cause;
        this.setting = setting;
        this.request = request;
        this.peer = peer;
    }

    /**
     * The error that the defaults would give, with its rule and its field. It is a {@link RemoteProtocolException} for
     * a message that was received, and a {@link LocalProtocolException} for one that was sent.
     */
    public Http1Exception cause() {
        return cause;
    }

    /**
     * What would allow the message: a limit such as {@code maxFieldCount}, a switch such as {@code validateHost=false},
     * or the name of a {@link Leniency}. Null if this configuration does not allow it either.
     */
    public @Nullable String setting() {
        return setting;
    }

    /** The request that broke the rule, or whose response did. Null if it is not known. Do not touch its content. */
    public @Nullable HttpRequest request() {
        return request;
    }

    /** The other end of the socket. Behind a balancer, the caller is in the request's forwarded fields. */
    public @Nullable SocketAddress peer() {
        return peer;
    }

    /** One line that is safe to log. It leaves out the target's query, and the value of the offending field. */
    @Override
    public String toString() {
        return "The defaults would " + (cause instanceof LocalProtocolException ? "not send" : "refuse")
                + " a message: "
                + cause.kind() + ", " + cause.getMessage() + ". "
                + (setting == null ? "It is not allowed now either. " : "To allow it: " + setting + ". ")
                + LogText.exchange(request, peer, cause.fieldName());
    }
}
