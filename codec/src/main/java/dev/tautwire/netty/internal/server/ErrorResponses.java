package dev.tautwire.netty.internal.server;

import dev.tautwire.connection.internal.ServerLife.Fact;
import dev.tautwire.connection.internal.ServerState;
import dev.tautwire.netty.InvalidResponseEvent;
import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.netty.internal.ServerEvents;
import dev.tautwire.netty.internal.encode.WriteOutcome;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Violation;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.HttpHeaders;

/** The steps that end a connection with an error: the handlers get an event, and the peer a response. */
record ErrorResponses(ServerState state, ServerOutput output) {
    void refuseRequest(ChannelHandlerContext ctx, RefusalEvent event) {
        announce(ctx, event);
        answer(event.cause().status(), event.cause().kind().reason(), event.responseHeaders());
    }

    /** A write was refused, so its response cannot be completed. */
    void replaceResponse(ChannelHandlerContext ctx, Throwable cause) {
        if (cause instanceof LocalProtocolException refused && refused.kind() == Violation.WEBSOCKET_NEEDS_HTTP_1_1) {
            // The fault is the client's, though it shows only now.
            refuseRequest(ctx, ServerEvents.get().refusal(RemoteProtocolException.inRequest(refused.kind(), -1)));
            return;
        }
        InvalidResponseEvent event = ServerEvents.get().invalidResponse(cause, state.awaitsResponse());
        announce(ctx, event);
        answer(InvalidResponseEvent.STATUS, InvalidResponseEvent.REASON, event.responseHeaders());
    }

    private void announce(ChannelHandlerContext ctx, Object event) {
        state.report(Fact.FAULT);
        output.passOnHeld();
        ctx.fireUserEventTriggered(event);
    }

    /** Sends nothing if a handler has answered, or has closed. */
    private void answer(int status, String reason, HttpHeaders extraHeaders) {
        if (state.acceptsWrites()
                && state.awaitsResponse()
                && output.sendError(status, reason, extraHeaders) instanceof WriteOutcome.Refused unsendable) {
            unsendable.failPromise();
        }
        // A handler may have begun an answer of its own, and not ended it.
        state.report(Fact.RESPONSE_ABORTED);
        state.report(Fact.LAST_EXCHANGE_OVER);
    }
}
