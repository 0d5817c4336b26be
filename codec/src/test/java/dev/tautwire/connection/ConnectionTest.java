package dev.tautwire.connection;

import static dev.tautwire.connection.State.CLOSED;
import static dev.tautwire.connection.State.DONE;
import static dev.tautwire.connection.State.ERROR;
import static dev.tautwire.connection.State.IDLE;
import static dev.tautwire.connection.State.MIGHT_SWITCH_PROTOCOL;
import static dev.tautwire.connection.State.MUST_CLOSE;
import static dev.tautwire.connection.State.SEND_BODY;
import static dev.tautwire.connection.State.SEND_RESPONSE;
import static dev.tautwire.connection.State.SWITCHED_PROTOCOL;
import static dev.tautwire.testing.Faults.assertLocal;
import static dev.tautwire.testing.Faults.assertRemote;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.message.Body;
import dev.tautwire.wire.message.Headers;
import dev.tautwire.wire.message.Version;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A client and a server, joined back to back. */
class ConnectionTest {
    private static final Headers HOST = Headers.of("Host", "a");
    private static final Event GET = new Event.Request("GET", "/", HOST);
    private static final Event NO_CONTENT = new Event.Response(204, Headers.EMPTY);
    private static final Event DATA = new Event.Data(Body.of("ok"));
    private static final Event END = new Event.EndOfMessage();
    private static final Event EXPECTING = new Event.Request("PUT", "/", HOST.with("Expect", "100-continue"));
    private static final Event OFFER = new Event.Request("GET", "/", HOST.with("Upgrade", "x"));
    private static final Event SWITCHING = new Event.InformationalResponse(101, Headers.of("Upgrade", "x"));

    private final Connection client = new Connection(Role.CLIENT);
    private final Connection server = new Connection(Role.SERVER);

    @ParameterizedTest
    @ValueSource(strings = {"HEAD / HTTP/1.1\r\n\r\n", "HEAD / HTTP/9\r\n\r\n", "HEAD / HTTP/1.1\r\nHost"})
    void theAnswerToAMalformedHeadRequestHasNoBody(String request) {
        Connection refusing = new Connection(Role.SERVER);
        refusing.receiveData(Bytes.of(request));
        refusing.receiveEndOfInput();
        assertThatThrownBy(refusing::nextEvent).isInstanceOf(RemoteProtocolException.class);
        assertThat(refusing.ourState()).isEqualTo(State.IDLE);

        assertThat(Bytes.text(refusing.send(new Event.Response(400, Headers.of("Content-Length", "2")))))
                .contains("Content-Length: 2", "connection: close");
        assertThat(refusing.send(new Event.Data(Body.copyOf(Bytes.of("no"))))).isEmpty();
        assertThat(refusing.send(new Event.EndOfMessage())).isEmpty();
    }

    @Test
    void bothSidesAgreeOnEveryStepOfTwoExchanges() {
        assertThat(server.theirVersion()).isEmpty();
        for (int cycle = 0; cycle < 2; cycle++) {
            assertStates(IDLE, IDLE);
            pass(client, new Event.Request("POST", "/", HOST));
            assertStates(SEND_BODY, SEND_RESPONSE);
            pass(client, DATA, END);
            assertStates(DONE, SEND_RESPONSE);
            pass(server, new Event.InformationalResponse(103, Headers.EMPTY));
            assertStates(DONE, SEND_RESPONSE);
            pass(server, new Event.Response(200, Headers.EMPTY), DATA);
            assertStates(DONE, SEND_BODY);
            pass(server, END);
            assertStates(DONE, DONE);
            client.startNextCycle();
            server.startNextCycle();
        }
        assertThat(server.theirVersion()).contains(Version.HTTP_1_1);
    }

    @Test
    void aStreamToHttp10EndsWithTheConnection() {
        pass(client, new Event.Request("GET", "/", Version.HTTP_1_0, Headers.EMPTY), END);

        assertThat(pass(server, new Event.InformationalResponse(100, Headers.EMPTY)))
                .isEmpty();
        assertThat(pass(server, new Event.Response(200, Headers.EMPTY), DATA, END))
                .isEqualTo("HTTP/1.1 200 OK\r\nconnection: close\r\n\r\nok");
        assertThat(server.theirVersion()).contains(Version.HTTP_1_0);
        assertThat(server.ourState()).isEqualTo(MUST_CLOSE);

        client.receiveEndOfInput();
        assertThat(client.nextEvent()).isEqualTo(END);
        assertStates(MUST_CLOSE, MUST_CLOSE);
        assertLocal(Violation.OUT_OF_TURN, client::startNextCycle);
        assertThat(client.nextEvent()).isEqualTo(new Event.ConnectionClosed());
        server.send(new Event.ConnectionClosed());
        assertStates(MUST_CLOSE, CLOSED);
    }

    @Test
    void aResponseToHeadKeepsItsFieldsAndLosesItsData() {
        pass(client, new Event.Request("HEAD", "/", HOST), END);

        assertThat(pass(server, new Event.Response(200, Headers.of("Content-Length", "2")), DATA, END))
                .isEqualTo("HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\n");
        assertStates(DONE, DONE);
    }

    @Test
    void continueEndsTheWait() {
        pass(client, EXPECTING);
        assertThat(server.theyAreWaitingForContinue()).isTrue();
        assertThat(client.clientIsWaitingForContinue()).isTrue();
        assertThat(client.theyAreWaitingForContinue()).isFalse();

        pass(server, new Event.InformationalResponse(102, Headers.EMPTY));
        assertThat(server.theyAreWaitingForContinue()).isTrue();

        pass(server, new Event.InformationalResponse(100, Headers.EMPTY));
        assertNobodyWaits();
    }

    @Test
    void soDoesTheBody() {
        pass(client, EXPECTING, DATA);

        assertNobodyWaits();
    }

    @Test
    void aFinalResponseToAWaitingClientEndsTheConnection() {
        pass(client, EXPECTING);

        assertThat(pass(server, NO_CONTENT, END)).contains("connection: close");
        assertNobodyWaits();
        assertStates(SEND_BODY, MUST_CLOSE);
    }

    @Test
    void aPipelinedRequestWaitsForTheNextCycle() {
        server.receiveData(Bytes.of("GET / HTTP/1.1\r\nHost: a\r\n\r\n".repeat(2)));
        server.receiveEndOfInput();
        for (int request = 0; request < 2; request++) {
            assertThat(server.nextEvent()).isEqualTo(GET);
            assertThat(server.nextEvent()).isEqualTo(END);
            assertThat(server.nextEvent()).isEqualTo(request == 0 ? new Event.Paused() : new Event.ConnectionClosed());
            server.send(NO_CONTENT);
            server.send(END);
            if (request == 0) {
                server.startNextCycle();
            }
        }
        assertThat(server.ourState()).isEqualTo(MUST_CLOSE);
        assertThatIllegalStateException().isThrownBy(() -> server.receiveData(new byte[1]));
    }

    @Test
    void bytesAfterASwitchAreKeptOnBothSides() {
        pass(client, OFFER, END);
        server.receiveData(Bytes.of("early"));
        assertThat(server.nextEvent()).isEqualTo(new Event.Paused());
        assertStates(MIGHT_SWITCH_PROTOCOL, SEND_RESPONSE);

        client.receiveData(Bytes.of(Bytes.text(server.send(SWITCHING)) + "\r\nhello"));

        assertThat(client.nextEvent()).isEqualTo(SWITCHING);
        assertThat(client.nextEvent()).isEqualTo(new Event.Paused());
        assertStates(SWITCHED_PROTOCOL, SWITCHED_PROTOCOL);
        assertThat(Bytes.text(server.trailingData())).isEqualTo("early");
        assertThat(Bytes.text(client.trailingData())).isEqualTo("\r\nhello");
        assertThat(client.inputEnded()).isFalse();
    }

    @Test
    void anySuccessOfConnectSwitches() {
        pass(client, new Event.Request("CONNECT", "a:1", HOST), END);
        pass(server, NO_CONTENT);

        assertStates(SWITCHED_PROTOCOL, SWITCHED_PROTOCOL);
    }

    @Test
    void aDeclinedOfferIsAnOrdinaryExchange() {
        pass(client, OFFER, END);
        pass(server, NO_CONTENT, END);

        assertStates(DONE, DONE);
    }

    @Test
    void aPeersFaultSticksAndCanBeAnswered() {
        server.receiveData(Bytes.of("GET / HTTP/3.0\r\n"));

        assertThat(assertRemote(Violation.UNSUPPORTED_VERSION, server::nextEvent)
                        .status())
                .isEqualTo(505);
        assertRemote(Violation.UNSUPPORTED_VERSION, server::nextEvent);
        assertThat(server.theirState()).isEqualTo(ERROR);
        assertThat(Bytes.text(server.send(new Event.Response(505, Headers.EMPTY))))
                .contains("connection: close");
    }

    @Test
    void aRefusedHeadMayBeReplaced() {
        assertLocal(Violation.MISSING_HOST, () -> client.send(new Event.Request("GET", "/", Headers.EMPTY)));
        pass(client, GET, END);
        assertLocal(Violation.UNREQUESTED_SWITCH, () -> server.send(SWITCHING));
        pass(server, NO_CONTENT, END);

        assertStates(DONE, DONE);
    }

    @Test
    void aBodyOfTheWrongLengthIsOurFault() {
        pass(client, new Event.Request("PUT", "/", HOST.with("Content-Length", "1")));
        pass(server, new Event.Response(200, Headers.of("Content-Length", "1")));

        assertThat(assertLocal(Violation.BODY_LONGER_THAN_DECLARED, () -> client.send(DATA))
                        .status())
                .isEqualTo(500);
        assertLocal(Violation.INCOMPLETE_BODY, () -> server.send(END));
        assertThat(client.ourState()).isEqualTo(server.ourState()).isEqualTo(ERROR);
    }

    @Test
    void anEventOutOfTurnIsNotBlamedOnThePeer() {
        pass(client, GET, END);
        client.receiveData(server.send(NO_CONTENT));

        assertLocal(Violation.OUT_OF_TURN, () -> client.send(GET));

        assertThat(client.ourState()).isEqualTo(ERROR);
        assertThat(client.nextEvent()).isEqualTo(NO_CONTENT);
    }

    @Test
    void eachSideSendsOnlyItsOwnEvents() {
        assertLocal(Violation.OUT_OF_TURN, () -> server.send(GET));
        assertLocal(Violation.OUT_OF_TURN, () -> client.send(NO_CONTENT));
        for (Event event : new Event[] {DATA, END, new Event.NeedData(), new Event.Paused()}) {
            assertLocal(Violation.OUT_OF_TURN, () -> new Connection(Role.CLIENT).send(event));
        }
    }

    @Test
    void nothingIsSentToAPeerThatClosedWhileIdle() {
        server.receiveData(new byte[0], 0, -1);
        assertThat(server.nextEvent()).isEqualTo(new Event.ConnectionClosed());
        assertThat(server.ourState()).isEqualTo(MUST_CLOSE);

        assertLocal(Violation.OUT_OF_TURN, () -> server.send(NO_CONTENT));
    }

    @Test
    void aFailedSendPreventsReuse() {
        pass(client, GET, END);
        pass(server, NO_CONTENT, END);

        server.sendFailed();

        assertThat(server.ourState()).isEqualTo(ERROR);
        assertLocal(Violation.OUT_OF_TURN, server::startNextCycle);
    }

    @Test
    void aResponseThatPrecedesItsRequestIsRefused() {
        client.receiveData(Bytes.of("HTTP/1.1 204 No Content\r\n\r\n"));
        client.send(GET);

        assertThat(assertRemote(Violation.UNREQUESTED_RESPONSE, client::nextEvent)
                        .status())
                .isEqualTo(502);
    }

    /** Sends each event, lets the other side read all it can, and returns the bytes. */
    private String pass(Connection sender, Event... events) {
        Connection receiver = sender == client ? server : client;
        StringBuilder wire = new StringBuilder();
        for (Event event : events) {
            byte[] bytes = sender.send(event);
            wire.append(Bytes.text(bytes));
            receiver.receiveData(bytes);
        }
        Event received;
        do {
            received = receiver.nextEvent();
        } while (!(received instanceof Event.NeedData || received instanceof Event.Paused));
        return wire.toString();
    }

    private void assertStates(State ofClient, State ofServer) {
        assertThat(client.ourState()).isEqualTo(server.theirState()).isEqualTo(ofClient);
        assertThat(server.ourState()).isEqualTo(client.theirState()).isEqualTo(ofServer);
    }

    private void assertNobodyWaits() {
        assertThat(server.theyAreWaitingForContinue()).isFalse();
        assertThat(client.clientIsWaitingForContinue()).isFalse();
    }
}
