package dev.tautwire.netty;

import dev.tautwire.netty.internal.ServerEvents;
import dev.tautwire.wire.Http1Exception;
import dev.tautwire.wire.RemoteProtocolException;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/** Opens the constructors of the events to the server codec. */
final class EventConstructors extends ServerEvents {
    @Override
    public RefusalEvent refusal(RemoteProtocolException cause, @Nullable HttpRequest head, HttpHeaders fields) {
        return new RefusalEvent(cause, head, fields);
    }

    @Override
    public InvalidResponseEvent invalidResponse(Throwable cause, boolean replaced) {
        return new InvalidResponseEvent(cause, replaced);
    }

    @Override
    public ViolationReport report(
            Http1Exception cause,
            @Nullable String setting,
            @Nullable HttpRequest request,
            @Nullable SocketAddress peer) {
        return new ViolationReport(cause, setting, request, peer);
    }
}
