package dev.tautwire.connection.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tautwire.connection.State;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.head.HeadWriter;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExchangeTest {
    /** Takes steps such as {@code GET Upgrade=a}, {@code 200}, {@code client-end} and {@code server-close}. */
    static Exchange after(Role role, String steps) {
        Exchange exchange = new Exchange(role);
        Stream.of(steps.split(" > ", -1)).forEach(step -> take(exchange, step));
        return exchange;
    }

    private static void take(Exchange exchange, String step) {
        Role side = step.startsWith("client") ? Role.CLIENT : Role.SERVER;
        switch (step) {
            case "idle" -> exchange.reset();
            case "data" -> exchange.requestData();
            case "client-end", "server-end" -> exchange.endOfMessage(side);
            case "client-close", "server-close" -> exchange.close(side);
            case "client-fail", "server-fail" -> exchange.fail(side);
            default -> sendHead(exchange, step);
        }
    }

    private static void sendHead(Exchange exchange, String step) {
        HeadWriter writer = start(step);
        if (Character.isDigit(step.charAt(0))) {
            writer.respondingTo(exchange.framingMethod()).frame();
            exchange.response(writer.response());
        } else {
            writer.frame();
            exchange.request(writer.request());
        }
    }

    /** A method or status, then {@code 1.0} and fields as {@code name=value}; CL and TE stand for the framing fields. */
    static HeadWriter start(String head) {
        String[] words = head.replace("CL=", "content-length=")
                .replace("TE=", "transfer-encoding=")
                .split(" ", -1);
        int minorVersion = head.contains(" 1.0") ? 0 : 1;
        HeadWriter writer = Character.isDigit(head.charAt(0))
                ? new HeadWriter().startResponse(Integer.parseInt(words[0]), "", minorVersion)
                : new HeadWriter().startRequest(words[0], words[0].equals("CONNECT") ? "a:1" : "/", minorVersion);
        Stream.of(words)
                .map(word -> word.split("=", 2))
                .filter(field -> field.length == 2)
                .forEach(field -> writer.field(field[0], field[1]));
        return writer;
    }

    @ParameterizedTest
    @CsvSource({
        "idle, IDLE, IDLE",
        "GET, SEND_BODY, SEND_RESPONSE",
        "GET > client-end > 103 > 100, DONE, SEND_RESPONSE",
        "GET > client-end > 200 CL=0 > server-end, DONE, DONE",
        "HEAD > client-end > 200 > server-end, DONE, DONE",
        "GET > client-end > 200 > server-end, MUST_CLOSE, MUST_CLOSE",
        "GET 1.0 > client-end > 204 > server-end, MUST_CLOSE, MUST_CLOSE",
        "GET 1.0 Connection=keep-alive > client-end > 204 > server-end, DONE, DONE",
        "GET > client-end > 204 Connection=close, MUST_CLOSE, SEND_BODY",
        "GET Connection=close > client-end > idle > GET > client-end, DONE, SEND_RESPONSE",
        "PUT CL=1 Expect=100-continue > 417 CL=0 > server-end, SEND_BODY, MUST_CLOSE",
        "PUT CL=1 Expect=100-continue > 100 > 204 > server-end, SEND_BODY, DONE",
        "PUT CL=1 Expect=100-continue > data > 204 > server-end, SEND_BODY, DONE",
        "GET Upgrade=a > client-end, MIGHT_SWITCH_PROTOCOL, SEND_RESPONSE",
        "GET Upgrade=a > client-end > 101, SWITCHED_PROTOCOL, SWITCHED_PROTOCOL",
        "PUT CL=1 Upgrade=a > 101, SEND_BODY, SWITCHED_PROTOCOL",
        "GET Upgrade=a > client-end > 204, DONE, SEND_BODY",
        "CONNECT > client-end > 204, SWITCHED_PROTOCOL, SWITCHED_PROTOCOL",
        "CONNECT > client-end > 407 CL=0, DONE, SEND_BODY",
        "client-close, CLOSED, MUST_CLOSE",
        "server-close, MUST_CLOSE, CLOSED",
        "client-fail > 400 CL=0 > server-end, ERROR, MUST_CLOSE",
        "GET > client-end > server-fail, MUST_CLOSE, ERROR"
    })
    void bothRolesSeeTheSameStates(String steps, State client, State server) {
        for (Role role : Role.values()) {
            Exchange exchange = after(role, steps);

            assertThat(List.of(exchange.state(Role.CLIENT), exchange.state(Role.SERVER)))
                    .containsExactly(client, server);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "GET, GET, CLIENT, OUT_OF_TURN",
        "idle, client-end, CLIENT, OUT_OF_TURN",
        "PUT CL=1, client-close, CLIENT, OUT_OF_TURN",
        "idle, 100, SERVER, OUT_OF_TURN",
        "GET, server-end, SERVER, OUT_OF_TURN",
        "GET > 204, 204, SERVER, OUT_OF_TURN",
        "GET, 101, SERVER, UNREQUESTED_SWITCH",
        "GET 1.0 Upgrade=a, 101, SERVER, UNREQUESTED_SWITCH"
    })
    void aStepOutOfTurnBlamesItsSenderAndChangesNothing(String steps, String step, Role sender, Violation kind) {
        for (Role role : Role.values()) {
            Exchange exchange = after(role, steps);

            assertThatThrownBy(() -> take(exchange, step))
                    .isInstanceOf(role == sender ? LocalProtocolException.class : RemoteProtocolException.class)
                    .hasFieldOrPropertyWithValue("kind", kind);
            assertThat(exchange).usingRecursiveComparison().isEqualTo(after(role, steps));
        }
    }
}
