package dev.tautwire.netty;

import dev.tautwire.netty.internal.ServerEvents;
import dev.tautwire.wire.RemoteProtocolException;
import io.netty.handler.codec.http.HttpRequest;
import org.jspecify.annotations.Nullable;

/** Opens the constructors of the events to the server codec. */
final class EventConstructors extends ServerEvents {
    @Override
    public RefusalEvent refusal(RemoteProtocolException cause, @Nullable HttpRequest head) {
        return new RefusalEvent(cause, head);
    }

    @Override
    public InvalidResponseEvent invalidResponse(boolean replaced) {
        return new InvalidResponseEvent(replaced);
    }
}
