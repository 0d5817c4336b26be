package dev.tautwire.connection;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.Split;
import dev.tautwire.testing.WireCase;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.message.Headers;
import java.util.ArrayList;
import java.util.List;

/** Plays a wire case to a {@link Connection}, and spells the outcome. */
public final class Conversations {
    private final Connection connection;
    private final List<String> log = new ArrayList<>();
    private final StringBuilder body = new StringBuilder();
    private String start = "";

    private Conversations(Role role) {
        connection = new Connection(role);
    }

    /** The outcome of responses to {@code GET /}; a fault is {@code !KIND}. */
    public static String ofClient(Split split) {
        Conversations client = new Conversations(Role.CLIENT);
        client.connection.send(new Event.Request("GET", "/", Headers.of("Host", "a")));
        client.connection.send(new Event.EndOfMessage());
        try {
            split.reads().forEach(client::receive);
            client.connection.receiveEndOfInput();
            client.drain();
        } catch (RemoteProtocolException fault) {
            client.log.add("!" + fault.kind());
        }
        return WireCase.outcomeOf(client.log);
    }

    static String ofServer(Split split) {
        Conversations server = new Conversations(Role.SERVER);
        try {
            split.reads().forEach(server::receive);
        } catch (RemoteProtocolException fault) {
            server.respond(fault.status());
            server.log.add(
                    "!" + fault.status() + (server.connection.ourState() == State.MUST_CLOSE ? "" : " but open"));
        }
        return WireCase.outcomeOf(server.log);
    }

    private void receive(byte[] read) {
        connection.receiveData(read);
        drain();
    }

    private void drain() {
        while (true) {
            Event event = connection.nextEvent();
            if (event instanceof Event.Request request) {
                start = request.method() + " " + request.target();
            } else if (event instanceof Event.InformationalResponse response) {
                log.add(String.valueOf(response.status()));
            } else if (event instanceof Event.Response response) {
                start = String.valueOf(response.status());
            } else if (event instanceof Event.Data data) {
                body.append(Bytes.text(data.body().toByteArray()));
            } else if (event instanceof Event.EndOfMessage end) {
                complete(end.trailers());
            } else {
                return;
            }
        }
    }

    private void complete(Headers trailers) {
        log.add(WireCase.describe(start, body, trailers));
        body.setLength(0);
        if (connection.role() == Role.SERVER) {
            respond(200);
            if (connection.ourState() == State.DONE) {
                connection.startNextCycle();
            }
        }
    }

    private void respond(int status) {
        connection.send(new Event.Response(status, Headers.of("Content-Length", "0")));
        if (connection.ourState() == State.SEND_BODY) {
            connection.send(new Event.EndOfMessage());
        }
    }
}
