package dev.tautwire.connection;

import static dev.tautwire.testing.Faults.assertLocal;
import static dev.tautwire.testing.Faults.assertRemote;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.Split;
import dev.tautwire.testing.WireCase;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.message.Body;
import dev.tautwire.wire.message.Headers;
import dev.tautwire.wire.message.Version;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class EventsTest {
    private static final String CHUNKED = "PUT / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n";

    private final Connection server = new Connection(Role.SERVER);

    @ParameterizedTest
    @MethodSource("dev.tautwire.testing.WireCase#requests")
    void everyRequestCaseHoldsAtEverySplit(WireCase row) {
        for (Split split : row.splits()) {
            assertThat(Conversations.ofServer(split)).as("%s, %s", row, split).isEqualTo(row.outcome());
        }
    }

    @Test
    void dataIsMarkedWhereChunksBeginAndEnd() {
        receive(server, CHUNKED);

        assertThat(receive(server, "3\r\n", "a", "b", "c\r", "\n1\r\nd\r\n0\r\nSum: 1\r\n\r\n"))
                .containsExactly(
                        new Event.Data(Body.of("a"), true, false),
                        new Event.Data(Body.of("b"), false, false),
                        new Event.Data(Body.of("c"), false, true),
                        new Event.Data(Body.of("d"), true, true),
                        new Event.EndOfMessage(Headers.of("Sum", "1")));
    }

    @Test
    void eventsOutliveTheInputAndKeepTheCaseOfNames() {
        List<Event> events =
                receive(server, "PUT /a HTTP/1.1\r\nhOsT: a\r\nX-a: 1\r\nx-A: 2\r\ncontent-length: 200\r\n\r\n", "b");
        receive(server, "c".repeat(199));

        Headers headers = ((Event.Request) events.get(0)).headers();
        assertThat(headers).extracting(Map.Entry::getKey).containsExactly("hOsT", "X-a", "x-A", "content-length");
        assertThat(headers.get("HOST")).isEqualTo("a");
        assertThat(headers.getAll("x-a")).containsExactly("1", "2");
        assertThat(events.get(1)).isEqualTo(new Event.Data(Body.of("b")));
    }

    @Test
    void aHeadOneByteOverTheLimitFailsHoweverItArrives() {
        Http1Config config = Http1Config.builder().maxFieldSectionSize(20).build();
        String longest = "GET / HTTP/1.1\r\nHost: " + "a".repeat(14);
        for (Split split : Split.of(Bytes.of(longest + "\r\n\r\n"))) {
            assertThat(receive(new Connection(Role.SERVER, config), split)).hasSize(2);
        }
        for (Split split : Split.of(Bytes.of(longest + "a\r\n\r\n"))) {
            assertRemote(Violation.FIELDS_TOO_LARGE, () -> receive(new Connection(Role.SERVER, config), split));
        }
    }

    @Test
    void aHugeBodyInOneCallIsFine() {
        String body = "x".repeat(8 << 20);

        assertThat(receive(server, "PUT / HTTP/1.1\r\nHost: a\r\nContent-Length: " + body.length() + "\r\n\r\n" + body))
                .endsWith(new Event.Data(Body.of(body)), new Event.EndOfMessage());
    }

    @Test
    void aCutOffRequestIsNamed() {
        Connection other = new Connection(Role.SERVER);
        receive(other, "GET");
        receive(server, CHUNKED);
        other.receiveEndOfInput();
        server.receiveEndOfInput();

        assertRemote(Violation.INCOMPLETE_HEAD, other::nextEvent);
        assertRemote(Violation.INCOMPLETE_BODY, server::nextEvent);
    }

    @Test
    void aBodyBufferIsPassedThroughUncopied() {
        Connection client = new Connection(Role.CLIENT);
        client.send(new Event.Request("PUT", "/", Headers.of("Host", "a")));
        byte[] data = Bytes.of("ab");

        List<ByteBuffer> parts = client.sendWithoutCopy(new Event.Data(Body.wrap(ByteBuffer.wrap(data))));
        data[0] = 'z';

        assertThat(parts).map(part -> Body.wrap(part).text()).containsExactly("2\r\n", "zb", "\r\n");
        assertThat(Bytes.text(client.send(new Event.EndOfMessage(Headers.of("Sum", "1")))))
                .isEqualTo("0\r\nSum: 1\r\n\r\n");
    }

    @Test
    void anInvalidEventCannotBeBuilt() {
        assertLocal(Violation.INVALID_METHOD, () -> new Event.Request("G T", "/", Headers.EMPTY));
        assertLocal(Violation.INVALID_TARGET, () -> new Event.Request("GET", "/\r\nA: b", Headers.EMPTY));
        assertLocal(Violation.INVALID_STATUS, () -> new Event.Response(199, Headers.EMPTY));
        assertLocal(Violation.INVALID_STATUS, () -> new Event.Response(1000, Headers.EMPTY));
        assertLocal(Violation.INVALID_STATUS, () -> new Event.Response(200, "a\nb", Version.HTTP_1_1, Headers.EMPTY));
        assertLocal(Violation.INVALID_STATUS, () -> new Event.InformationalResponse(200, Headers.EMPTY));
        assertLocal(Violation.INVALID_STATUS, () -> new Event.InformationalResponse(99, Headers.EMPTY));
        assertLocal(Violation.INVALID_FIELD_NAME, () -> Headers.of("a b", "c"));
        assertLocal(Violation.INVALID_FIELD_VALUE, () -> Headers.of("a", "b\r\nc: d"));
        assertLocal(Violation.INVALID_FIELD_VALUE, () -> Headers.of("a", "\u010a"));
        assertLocal(Violation.INVALID_CONTENT_LENGTH, () -> Headers.of("Content-Length", "x"));
    }

    @Test
    void headersDropBlanksAndRedundantLengths() {
        assertThat(Headers.of("Content-Length", "1", "A", " b ", "Transfer-Encoding", "chunked"))
                .isEqualTo(Headers.of("A", "b", "Transfer-Encoding", "chunked"))
                .hasSameHashCodeAs(Headers.of("A", "b", "Transfer-Encoding", "chunked"));
    }

    @Test
    void lenienciesAreReportedForOneExchange() {
        Connection lenient = new Connection(
                Role.SERVER,
                Http1Config.builder().requestLeniencies(Leniency.BARE_LF).build());
        receive(lenient, "GET / HTTP/1.1\nHost: a\n\n");
        assertThat(lenient.leniencies()).containsExactly(Leniency.BARE_LF);

        lenient.send(new Event.Response(204, Headers.EMPTY));
        lenient.send(new Event.EndOfMessage());
        lenient.startNextCycle();
        assertThat(lenient.leniencies()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"TRACE /", "CONNECT a:1"})
    void methodsCanBeRestricted(String start) {
        Connection restricted = new Connection(
                Role.SERVER,
                Http1Config.builder().acceptedMethods(Set.of("GET")).build());

        assertRemote(Violation.METHOD_NOT_ACCEPTED, () -> receive(restricted, start + " HTTP/1.1\r\nHost: a\r\n\r\n"));
    }

    private static List<Event> receive(Connection connection, Split split) {
        return receive(connection, split.reads().stream().map(Bytes::text).toArray(String[]::new));
    }

    private static List<Event> receive(Connection connection, String... reads) {
        List<Event> events = new ArrayList<>();
        for (String read : reads) {
            connection.receiveData(Bytes.of(read));
            for (Event event = connection.nextEvent();
                    !(event instanceof Event.NeedData);
                    event = connection.nextEvent()) {
                events.add(event);
            }
        }
        return events;
    }
}
