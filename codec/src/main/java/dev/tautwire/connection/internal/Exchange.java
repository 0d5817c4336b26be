package dev.tautwire.connection.internal;

import dev.tautwire.connection.State;
import dev.tautwire.connection.internal.Transitions.Step;
import dev.tautwire.wire.Http1Exception;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.head.Head;
import dev.tautwire.wire.head.KnownField;
import dev.tautwire.wire.head.RequestHead;
import dev.tautwire.wire.head.RequestParser;
import dev.tautwire.wire.head.ResponseHead;
import dev.tautwire.wire.internal.HeadAccess;
import dev.tautwire.wire.internal.HeadRules;
import org.jspecify.annotations.Nullable;

/**
 * The state machine of one request and its response, as either role sees it: 1xx, HEAD, CONNECT, 101, 100-continue
 * and keep-alive. It is told of each step that either side takes. A step out of turn changes nothing, and throws the
 * {@link Http1Exception} that blames the side that took it.
 *
 * <p>Reusable, and not thread-safe.
 */
public final class Exchange {
    private static final int IDLE = Transitions.code(State.IDLE);
    private static final int SEND_RESPONSE = Transitions.code(State.SEND_RESPONSE);
    private static final int SEND_BODY = Transitions.code(State.SEND_BODY);
    private static final int DONE = Transitions.code(State.DONE);
    private static final int CLOSED = Transitions.code(State.CLOSED);
    private static final int ERROR = Transitions.code(State.ERROR);
    private static final int SWITCHED = Transitions.code(State.SWITCHED_PROTOCOL);

    // What the request says about another protocol.
    private static final int NOT_ASKED = 0;
    private static final int OFFERED = 1;
    /** A WebSocket handshake in HTTP/1.0, which may be answered but not accepted. */
    private static final int ASKED_IN_HTTP_1_0 = 2;

    // Whether another exchange may follow.
    private static final int KEEP_ALIVE = 0;
    /** A side has called this the last exchange, or has failed. */
    private static final int LAST = 1;
    /** The connection must close after it, even where closing is otherwise left to the application. */
    private static final int CLOSE_DEMANDED = 2;

    private final Role role;

    private int client;
    private int server;
    private int reuse;
    private boolean headRequest;
    private boolean connectRequest;
    private boolean awaitingContinue;
    private boolean requestAbandoned;
    private int upgrade;
    private int requestMinorVersion;

    /** The request as its handlers have it. Kept only for reports, and until the exchange leaves its queue. */
    public @Nullable Object request;

    /** An exchange that has not begun, as {@code role} sees it. */
    public Exchange(Role role) {
        this.role = role;
        reset();
    }

    /** Makes this the next exchange. */
    public void reset() {
        client = IDLE;
        server = IDLE;
        reuse = KEEP_ALIVE;
        headRequest = false;
        connectRequest = false;
        upgrade = NOT_ASKED;
        awaitingContinue = false;
        requestAbandoned = false;
        requestMinorVersion = 1;
        request = null;
    }

    /** The client sent a head. */
    public void request(RequestHead head) {
        String method = head.method();
        assumeRequest(method, head.offersUpgrade());
        if (upgrade == NOT_ASKED && HeadRules.isWebSocketInHttp10(head)) {
            upgrade = ASKED_IN_HTTP_1_0;
        }
        awaitingContinue = head.expectsContinue();
        requestMinorVersion = head.minorVersion();
        if (!head.keepAlive()) {
            disableKeepAlive();
        }
    }

    /** The client sent an HTTP/1.1 head that this side did not get to see. */
    public void assumeRequest(String method, boolean offersUpgrade) {
        int nextClient = next(Role.CLIENT, Step.REQUEST);
        int nextServer = Transitions.SERVER.next(server, Step.REQUEST);
        if (nextServer == Transitions.FORBIDDEN) {
            throw fault(Role.CLIENT, Violation.OUT_OF_TURN);
        }
        client = nextClient;
        server = nextServer;
        headRequest = method.equals("HEAD");
        connectRequest = method.equals("CONNECT");
        upgrade = offersUpgrade ? OFFERED : NOT_ASKED;
    }

    /** The client sent a whole request of which nothing is known. Any answer to a GET is allowed, a 101 too. */
    public Exchange assumeWholeGet() {
        return assumeWholeRequest("GET", 1);
    }

    /** The client sent a whole request of which no more than this is known. */
    Exchange assumeWholeRequest(String method, int minorVersion) {
        assumeRequest(method, true);
        requestMinorVersion = minorVersion;
        endOfMessage(Role.CLIENT);
        return this;
    }

    /**
     * Records the method and version of a head that cannot be parsed, so that the error response suits them. A client
     * whose version is unknown is taken for HTTP/1.0, and so gets no chunks (RFC 9112 section 6.1).
     */
    public void unreadableRequest(@Nullable RequestParser parser) {
        assumeRequest(methodOf(parser), false);
        requestMinorVersion =
                parser != null && parser.hasStartLine() ? parser.head().minorVersion() : 0;
    }

    /** As {@link #unreadableRequest}, but both sides stay idle, and only HEAD is remembered. */
    public void noteMethodOf(RequestParser failed) {
        headRequest = methodOf(failed).equals("HEAD");
    }

    private static String methodOf(@Nullable RequestParser parser) {
        return parser != null && HeadAccess.get().hasMethod(parser)
                ? parser.head().method()
                : "GET";
    }

    /** The client sent some of its body, so it is not waiting for 100 (Continue). */
    public void requestData() {
        awaitingContinue = false;
    }

    /** The server sent a head. */
    public void response(ResponseHead head) {
        if (head.isInterim()) {
            server = next(Role.SERVER, Step.INTERIM_RESPONSE);
            awaitingContinue &= head.status() != 100;
        } else if (head.switchesProtocol()) {
            if (head.status() == 101 && !offersUpgrade()) {
                throw fault(
                        Role.SERVER,
                        isUpgradeTooOld() ? Violation.WEBSOCKET_NEEDS_HTTP_1_1 : Violation.UNREQUESTED_SWITCH);
            }
            server = next(Role.SERVER, Step.SWITCHING_RESPONSE);
            awaitingContinue = false;
        } else {
            int next = next(Role.SERVER, Step.FINAL_RESPONSE);
            if (!survivesFinalResponse() || !head.keepAlive()) {
                disableKeepAlive();
            }
            requestAbandoned |= awaitingContinue || head.bodyLength() == Head.UNTIL_CLOSE;
            awaitingContinue = false;
            server = next;
        }
    }

    /** The server sent a head, and the policy says what follows a 101 or an accepted CONNECT. */
    public void response(ResponseHead head, Policy policy) {
        if (!head.switchesProtocol()) {
            response(head);
        } else if (head.status() != 101) {
            acceptConnect(head, policy);
        } else {
            acceptUpgrade(head, policy);
        }
    }

    private void acceptConnect(ResponseHead head, Policy policy) {
        if (!policy.staysInHttpAfterConnect) {
            response(head);
            return;
        }
        server = next(Role.SERVER, Step.FINAL_RESPONSE);
        // Whatever the request said of its own connection.
        reuse = client == ERROR ? LAST : KEEP_ALIVE;
        awaitingContinue = false;
    }

    private void acceptUpgrade(ResponseHead head, Policy policy) {
        if (policy.staysInHttpAfter101ToHttp && upgradesToHttp1(head)) {
            server = next(Role.SERVER, Step.INTERIM_RESPONSE);
            upgrade = NOT_ASKED;
            return;
        }
        if (policy.allows101WithoutOffer && !isUpgradeTooOld()) {
            upgrade = OFFERED;
        }
        response(head);
    }

    private static boolean upgradesToHttp1(ResponseHead head) {
        return head.fields().hasToken(KnownField.UPGRADE, "HTTP/1.1")
                || head.fields().hasToken(KnownField.UPGRADE, "HTTP/1.0");
    }

    private boolean isUpgradeTooOld() {
        return upgrade == ASKED_IN_HTTP_1_0 && role == Role.SERVER;
    }

    /** No more of the response will be read. Makes this the last exchange. */
    public void abandonResponse() {
        server = DONE;
        disableKeepAlive();
        awaitingContinue = false;
    }

    /** A side ended its message. */
    public void endOfMessage(Role sender) {
        set(sender, next(sender, Step.END_OF_MESSAGE));
        awaitingContinue &= sender != Role.CLIENT;
    }

    /** A side closed the connection, or its own half of it. */
    public void close(Role sender) {
        set(sender, next(sender, Step.CLOSE));
        disableKeepAlive();
    }

    /** A side broke the protocol or failed to send. The other may still finish its message. */
    public void fail(Role sender) {
        set(sender, ERROR);
        disableKeepAlive();
        awaitingContinue = false;
    }

    /** Makes this the last exchange of its connection. */
    public void disableKeepAlive() {
        reuse = Math.max(reuse, LAST);
    }

    /** Makes this the last exchange, and has the codec close after it under any policy. */
    void demandClose() {
        reuse = CLOSE_DEMANDED;
    }

    boolean isCloseDemanded() {
        return reuse == CLOSE_DEMANDED;
    }

    /** Makes this the last exchange, and ends it with the response, however much of the request is still to come. */
    public void abandonRequest() {
        disableKeepAlive();
        requestAbandoned = true;
    }

    /** Where a side stands. */
    public State state(Role side) {
        int own = side == Role.CLIENT ? client : server;
        int other = side == Role.CLIENT ? server : client;
        if (side == Role.CLIENT && own == DONE && other == SWITCHED) {
            return State.SWITCHED_PROTOCOL;
        }
        if (side == Role.CLIENT && own == DONE && mightSwitch()) {
            return State.MIGHT_SWITCH_PROTOCOL;
        }
        boolean mustClose = own == DONE ? !keepAlive() : own == IDLE && other == CLOSED;
        return mustClose ? State.MUST_CLOSE : Transitions.state(own);
    }

    /** Whether a side has sent a head and not yet ended its body. */
    public boolean isSendingBody(Role side) {
        return (side == Role.CLIENT ? client : server) == SEND_BODY;
    }

    /** Whether the final response has yet to begin. */
    public boolean awaitsResponse() {
        return server == SEND_RESPONSE || server == IDLE;
    }

    /** Whether the client is holding its body back until it gets 100 (Continue). */
    public boolean awaitsContinue() {
        return awaitingContinue;
    }

    /** Whether the request has an Upgrade field that counts. */
    public boolean offersUpgrade() {
        return upgrade == OFFERED;
    }

    /** Whether a handler may try to switch protocols, even if it would then be refused. */
    public boolean asksForUpgrade() {
        return upgrade != NOT_ASKED;
    }

    /** Whether the request is a CONNECT. */
    boolean isConnect() {
        return connectRequest;
    }

    /** Whether the request offers another protocol, and the answer is still to come. */
    public boolean mightSwitch() {
        return (offersUpgrade() || connectRequest) && server == SEND_RESPONSE;
    }

    /** Whether the server has accepted another protocol. */
    public boolean hasSwitched() {
        return server == SWITCHED;
    }

    /** Whether nothing so far stops the connection from carrying another exchange. */
    public boolean keepAlive() {
        return reuse == KEEP_ALIVE;
    }

    /** Whether the response has ended, and the request has too or is no longer wanted. */
    public boolean isOver() {
        return server == DONE && (client != SEND_BODY || requestAbandoned);
    }

    /** As much of the request's method as framing depends on: HEAD, CONNECT, or GET for all others. */
    public String framingMethod() {
        return headRequest ? "HEAD" : connectRequest ? "CONNECT" : "GET";
    }

    /** 0 if the request is HTTP/1.0, else 1. */
    public int requestMinorVersion() {
        return requestMinorVersion;
    }

    /**
     * Whether a final response now would leave the connection usable. If the client is awaiting 100 (Continue), nobody
     * can know whether the next bytes are its body or another request (RFC 9110 section 10.1.1).
     */
    boolean survivesFinalResponse() {
        return keepAlive() && !awaitingContinue && server != IDLE;
    }

    private int next(Role sender, Step step) {
        int next =
                sender == Role.CLIENT ? Transitions.CLIENT.next(client, step) : Transitions.SERVER.next(server, step);
        if (next == Transitions.FORBIDDEN) {
            throw fault(sender, Violation.OUT_OF_TURN);
        }
        return next;
    }

    private void set(Role side, int state) {
        if (side == Role.CLIENT) {
            client = state;
        } else {
            server = state;
        }
    }

    private Http1Exception fault(Role sender, Violation kind) {
        if (sender == role) {
            return new LocalProtocolException(kind, "the " + sender + " is in state " + state(sender));
        }
        return sender == Role.CLIENT
                ? RemoteProtocolException.inRequest(kind, -1)
                : RemoteProtocolException.inResponse(kind, -1);
    }
}
