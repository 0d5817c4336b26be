package dev.tautwire.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.connection.Connection;
import dev.tautwire.connection.Event;
import dev.tautwire.connection.State;
import dev.tautwire.testing.Bytes;
import dev.tautwire.traffic.ConnectionReader;
import dev.tautwire.traffic.Dice;
import dev.tautwire.traffic.NettyReader;
import dev.tautwire.traffic.Traffic;
import dev.tautwire.traffic.Transcript;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Http1Exception;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.message.Body;
import dev.tautwire.wire.message.Headers;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/**
 * {@link Connection} in both roles: split against whole, and against the Netty codec. Then with calls in any order,
 * when it may throw only protocol exceptions, and must send nothing that its peer would refuse as malformed.
 */
public final class ConnectionFuzzer {
    private static final Headers HOST = Headers.of("Host", "a");
    private static final List<Event> EVENTS = List.of(
            new Event.Request("GET", "/", HOST),
            new Event.Request("POST", "/", HOST.with("Content-Length", "2").with("Expect", "100-continue")),
            new Event.Request("PUT", "/", HOST),
            new Event.InformationalResponse(100, Headers.EMPTY),
            new Event.Response(404, Headers.EMPTY),
            new Event.Response(404, Headers.of("Content-Length", "2")),
            new Event.Response(304, Headers.of("Connection", "close")),
            new Event.Data(Body.of("ab")),
            new Event.EndOfMessage(),
            new Event.EndOfMessage(Headers.of("A", "b")),
            new Event.ConnectionClosed());

    private final Connection connection;
    private final StringBuilder sent = new StringBuilder();
    private final List<String> methods = new ArrayList<>();

    private ConnectionFuzzer(Connection connection) {
        this.connection = connection;
    }

    public static void fuzzerTestOneInput(byte[] data) {
        accepts(data);
    }

    static boolean accepts(byte[] data) {
        Input input = Input.of(data);
        Traffic traffic = input.sentBy(input.text().startsWith("HTTP") ? Role.SERVER : Role.CLIENT);
        Transcript whole = ConnectionReader.read(input.config(), traffic, traffic.whole());
        Transcript split =
                ConnectionReader.read(input.config(), traffic, input.dice().split(traffic.bytes()));
        assertThat(split.outcome()).isEqualTo(whole.outcome());
        if (traffic.sender() == Role.CLIENT) {
            Transcript codec =
                    NettyReader.read(NettyReader.ours(Role.CLIENT, input.config()), traffic, traffic.whole());
            assertThat(codec.messages()).isEqualTo(whole.messages());
        }
        new ConnectionFuzzer(new Connection(traffic.sender().peer(), input.config()))
                .callInAnyOrder(input.dice(), traffic);
        return whole.fault().isEmpty();
    }

    private void callInAnyOrder(Dice dice, Traffic traffic) {
        Iterator<byte[]> reads = dice.split(traffic.bytes()).iterator();
        for (int calls = 0; calls < 60; calls++) {
            try {
                call(dice, reads);
            } catch (Http1Exception allowed) {
                assertThat(allowed.getMessage()).matches("[ -~]+");
            }
        }
        // A response may also be sent before any request has been understood.
        methods.add("GET");
        Traffic output = new Traffic(connection.role(), methods, sent.toString());
        assertThat(ConnectionReader.read(Http1Config.strict(), output, output.byteByByte())
                        .fault())
                .as("%s", output)
                .matches("|INCOMPLETE_BODY.*|MISSING_RESPONSE.*");
    }

    private void call(Dice dice, Iterator<byte[]> reads) {
        if (connection.ourState() == State.DONE && dice.oneIn(2)) {
            connection.startNextCycle();
        } else if (dice.oneIn(2)) {
            Event event = dice.pick(EVENTS);
            // A step out of turn ends all sending, so most are passed over.
            if (isPlausible(event) || dice.oneIn(20)) {
                sent.append(Bytes.text(connection.send(event)));
            }
        } else {
            receive(reads);
        }
    }

    private boolean isPlausible(Event event) {
        return switch (connection.ourState()) {
            case IDLE -> connection.role() == Role.CLIENT && event instanceof Event.Request;
            case SEND_RESPONSE -> event instanceof Event.Response || event instanceof Event.InformationalResponse;
            default -> event instanceof Event.Data || event instanceof Event.EndOfMessage;
        };
    }

    private void receive(Iterator<byte[]> reads) {
        Event event = connection.nextEvent();
        for (; event instanceof Event.NeedData && reads.hasNext(); event = connection.nextEvent()) {
            connection.receiveData(reads.next());
        }
        if (event instanceof Event.NeedData) {
            connection.receiveEndOfInput();
        } else if (event instanceof Event.Request request) {
            methods.add(request.method().equals("HEAD") ? "HEAD" : "GET");
        }
    }
}
