package dev.tautwire.connection;

import dev.tautwire.connection.internal.Exchange;
import dev.tautwire.scan.ByteQueue;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.message.Version;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The client or server side of an HTTP/1.1 connection, without any I/O. It is not thread-safe.
 *
 * <p>Call {@link #nextEvent()}. If it returns {@link Event.NeedData}, read some bytes and pass them to
 * {@link #receiveData}. To send an event, write the bytes that {@link #send} returns. When both sides are
 * {@link State#DONE}, call {@link #startNextCycle()}. When either is {@link State#MUST_CLOSE}, close the socket. Memory
 * use is bounded as long as you read only after {@code NeedData}.
 */
public final class Connection {
    private final Role role;
    private final Exchange exchange;
    private final EventReader reader;
    private final EventWriter writer;
    private @Nullable RemoteProtocolException peerFault;

    /** With the default configuration. */
    public Connection(Role role) {
        this(role, Http1Config.defaults());
    }

    /** With these limits and leniencies. */
    public Connection(Role role, Http1Config config) {
        this.role = Objects.requireNonNull(role, "role");
        this.exchange = new Exchange(role);
        this.reader = new EventReader(role.peer(), exchange, config);
        this.writer = new EventWriter(role, exchange, config);
    }

    /** Copies in bytes from the peer. Nothing is parsed until {@link #nextEvent()}. */
    public void receiveData(byte[] bytes) {
        receiveData(ByteBuffer.wrap(bytes));
    }

    /**
     * Copies in {@code length} bytes from the peer. A length of -1, as {@code InputStream.read} returns it, ends the
     * input.
     */
    public void receiveData(byte[] bytes, int offset, int length) {
        if (length == -1) {
            receiveEndOfInput();
        } else {
            receiveData(ByteBuffer.wrap(bytes, offset, length));
        }
    }

    /** Copies in what remains of a buffer, and moves its position to the limit. */
    public void receiveData(ByteBuffer buffer) {
        if (reader.inputEnded) {
            throw new IllegalStateException("the input has ended");
        }
        reader.buffered.append(buffer);
    }

    /** Reports that the peer has closed its side. */
    public void receiveEndOfInput() {
        reader.inputEnded = true;
    }

    /**
     * Returns the peer's next event, or {@link Event.NeedData} or {@link Event.Paused} if there is none yet.
     *
     * @throws RemoteProtocolException if the peer broke the protocol, and on every later call. A server that has not
     *     begun its response can still send one, with the exception's status.
     */
    public Event nextEvent() {
        if (peerFault != null) {
            throw peerFault;
        }
        try {
            return reader.next();
        } catch (RemoteProtocolException fault) {
            peerFault = fault;
            exchange.fail(role.peer());
            throw fault;
        }
    }

    /**
     * Returns the bytes to write for an event. Content-Length, Transfer-Encoding and Connection are added as needed.
     * Data is dropped if the response can have no body, as for HEAD.
     *
     * @throws LocalProtocolException if the event breaks the protocol. This side is then in {@link State#ERROR}, unless
     *     only the start line or headers were invalid: in that case a corrected event can be sent.
     */
    public byte[] send(Event event) {
        return ByteQueue.join(sendWithoutCopy(event));
    }

    /** As {@link #send}, for a gathering write: the bytes of {@link Event.Data} are passed through, not copied. */
    public List<ByteBuffer> sendWithoutCopy(Event event) {
        if (event instanceof Event.Request && role == Role.CLIENT && ourState() == State.IDLE) {
            reader.beforeRequest();
        }
        try {
            return writer.write(Objects.requireNonNull(event, "event"));
        } catch (LocalProtocolException fault) {
            if (fault.kind() == Violation.OUT_OF_TURN || exchange.isSendingBody(role)) {
                sendFailed();
            }
            throw fault;
        }
    }

    /** Reports that bytes from {@link #send} were not all written, so that the connection is never reused. */
    public void sendFailed() {
        exchange.fail(role);
    }

    /**
     * Prepares the connection for the next request and response.
     *
     * @throws LocalProtocolException unless both sides are {@link State#DONE}
     */
    public void startNextCycle() {
        if (ourState() != State.DONE || theirState() != State.DONE) {
            throw new LocalProtocolException(
                    Violation.OUT_OF_TURN, "we are " + ourState() + " and they are " + theirState());
        }
        exchange.reset();
        reader.leniencies.clear();
    }

    /** Whether this is the client or the server. */
    public Role role() {
        return role;
    }

    /** The state of this side. */
    public State ourState() {
        return exchange.state(role);
    }

    /** The state of the peer. */
    public State theirState() {
        return exchange.state(role.peer());
    }

    /** Whether the client is waiting for 100 (Continue) before it sends its body. Works in both roles. */
    public boolean clientIsWaitingForContinue() {
        return exchange.awaitsContinue();
    }

    /** Whether this is the server, and the peer is waiting for 100 (Continue). */
    public boolean theyAreWaitingForContinue() {
        return role == Role.SERVER && clientIsWaitingForContinue();
    }

    /** The version of the peer's latest head, if one has been received. */
    public Optional<Version> theirVersion() {
        return Optional.ofNullable(reader.peerVersion);
    }

    /** The leniencies that the peer has needed in this exchange. */
    public Set<Leniency> leniencies() {
        return Set.copyOf(reader.leniencies);
    }

    /** A copy of what has been received and not parsed: after a switch, the first bytes of the next protocol. */
    public byte[] trailingData() {
        return reader.buffered.peek(reader.buffered.size());
    }

    /** Whether the input has ended, so that nothing follows {@link #trailingData()}. */
    public boolean inputEnded() {
        return reader.inputEnded;
    }
}
