package dev.tautwire.traffic;

import dev.tautwire.connection.Connection;
import dev.tautwire.connection.Event;
import dev.tautwire.connection.State;
import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.message.Headers;
import dev.tautwire.wire.message.Version;
import java.util.Iterator;
import java.util.List;

/** Runs traffic through a {@link Connection}, playing the other side as {@link NettyReader} does. */
public final class ConnectionReader {
    private final Transcript transcript = new Transcript();
    private final Connection connection;
    private final Iterator<String> methods;

    private ConnectionReader(Http1Config config, Traffic traffic) {
        connection = new Connection(traffic.sender().peer(), config);
        methods = traffic.methods().iterator();
    }

    public static Transcript read(Http1Config config, Traffic traffic, List<byte[]> reads) {
        ConnectionReader reader = new ConnectionReader(config, traffic);
        try {
            reader.readAll(reads.iterator());
        } catch (RemoteProtocolException fault) {
            reader.transcript.fault(fault);
        }
        return reader.transcript;
    }

    private void readAll(Iterator<byte[]> reads) {
        boolean going = beginExchange();
        while (going) {
            Event event = connection.nextEvent();
            if (event instanceof Event.NeedData) {
                receive(reads);
            } else if (event instanceof Event.EndOfMessage end) {
                transcript.end(end.trailers());
                going = endExchange() && beginExchange();
            } else {
                going = record(event);
            }
        }
    }

    private void receive(Iterator<byte[]> reads) {
        if (connection.inputEnded()) {
            throw new AssertionError("wants data after the end of the input");
        } else if (reads.hasNext()) {
            connection.receiveData(reads.next());
        } else {
            connection.receiveEndOfInput();
        }
    }

    private boolean record(Event event) {
        if (event instanceof Event.Request head) {
            transcript.head(
                    head.method() + " " + head.target() + " HTTP/1."
                            + head.version().minor(),
                    head.headers());
        } else if (event instanceof Event.Response head) {
            response(head.version(), head.status(), head.reason(), head.headers());
        } else if (event instanceof Event.InformationalResponse head) {
            response(head.version(), head.status(), head.reason(), head.headers());
            transcript.end(List.of());
        } else if (event instanceof Event.Data data) {
            transcript.data(Bytes.text(data.body().toByteArray()));
        } else {
            return false;
        }
        return true;
    }

    private void response(Version version, int status, String reason, Headers headers) {
        transcript.head("HTTP/1." + version.minor() + " " + status + " " + reason, headers);
    }

    private boolean beginExchange() {
        if (connection.role() == Role.CLIENT) {
            if (!methods.hasNext()) {
                return false;
            }
            String method = methods.next();
            connection.send(new Event.Request(method, method.equals("CONNECT") ? "a:1" : "/", Headers.of("Host", "a")));
            connection.send(new Event.EndOfMessage());
        }
        return true;
    }

    private boolean endExchange() {
        if (connection.role() == Role.SERVER) {
            connection.send(new Event.Response(404, Headers.of("Content-Length", "0")));
            connection.send(new Event.EndOfMessage());
        }
        boolean reusable = connection.ourState() == State.DONE && connection.theirState() == State.DONE;
        if (reusable) {
            connection.startNextCycle();
        }
        return reusable;
    }
}
