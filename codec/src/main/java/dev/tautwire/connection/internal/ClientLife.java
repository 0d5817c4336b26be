package dev.tautwire.connection.internal;

import java.util.Arrays;

/**
 * The state machine of a client connection, around its exchanges. Input and output {@link #report} facts, which change
 * state and call nobody. Whoever drives the connection asks for the {@link #nextAction}, and does it.
 *
 * <p>The state has four parts, each with its own table. A fact that has no row leaves that part as it is. States are
 * held as ordinals, since storing an enum constant in a long-lived object costs a collector barrier. Not thread-safe.
 */
@SuppressWarnings("EnumOrdinal")
public final class ClientLife {
    /** What the next bytes from the server are. */
    public enum Reading {
        /** There is no decoder of ours in the pipeline. */
        UNSEEN,
        HEAD,
        BODY,
        TUNNEL,
        /** They followed the last response that was due. */
        SURPLUS,
        /** They follow a response that was delivered as failed. */
        AFTER_FAILURE,
        DISCARD
    }

    /** What the application has yet to send. */
    public enum Writing {
        /** There is no encoder of ours in the pipeline. */
        UNSEEN,
        IDLE,
        BODY,
        BODY_THEN_TUNNEL,
        TUNNEL
    }

    /** Whether the end of input can be believed to end a body that has no length. */
    public enum Transport {
        SOUND,
        /** There was an error during this exchange. */
        SUSPECT,
        /** The socket has failed, which holds for every exchange on it. */
        BROKEN
    }

    /** How far the connection is from closed. */
    public enum Life {
        OPEN,
        END_PENDING,
        END_JUDGED,
        END_UNREAD,
        /** The server has ended, but a close now would drop messages that a handler has queued for the application. */
        AWAITING_READ,
        END_DELIVERED,
        /** The server has ended, and an upload or a tunnel may go on. */
        HALF_CLOSED,
        /** The server has ended with a response missing or incomplete. */
        END_FAILED,
        FLUSH_DUE,
        FLUSHING,
        FAILED,
        CLOSE_DUE,
        CLOSED
    }

    /** What has happened. */
    public enum Fact {
        DECODER_ADDED,
        DECODER_REMOVED,
        ENCODER_ADDED,
        ENCODER_REMOVED,
        /** A request was begun while no other exchange was under way. */
        FRESH_START,
        REQUEST_BODY_BEGAN,
        REQUEST_ENDED,
        /** Part of a request has been sent, and the rest cannot be. */
        REQUEST_CUT_OFF,
        RESPONSE_BODY_BEGAN,
        RESPONSE_ENDED,
        /** A malformed response has been given to the application, which decides what becomes of the connection. */
        RESPONSE_FAILED,
        /** The application takes the next bytes for the start of a response. */
        READING_RESTARTED,
        SURPLUS_SEEN,
        SWITCHED,
        /** An upgrade handler has taken the output over. */
        OUTPUT_TAKEN_OVER,
        /** The input cannot be decoded. */
        FAULT,
        /** An exception came from beneath the codec, or a write failed. */
        ERROR_BENEATH,
        SOCKET_FAILED,
        /** A FIN, a close_notify, or a close that did not pass through the codec. */
        PEER_ENDED,
        /** The end of input has left no response incomplete. */
        END_JUDGED,
        /** The handlers have been given the event that reports the end of input. */
        END_DELIVERED,
        /** As that, but {@code autoRead} is off and there has been no {@code read()} since the last message. */
        END_DELIVERED_UNREAD,
        OUTPUT_FLUSHED,
        TIME_UP,
        /** The application has asked to close, or the channel is inactive. */
        CLOSED,
        /** Reported by {@link #nextAction} itself. */
        ACTION_TAKEN
    }

    /** What the driver must do. */
    public enum Action {
        NONE,
        /** Decide what the end of input means for the responses that are due, and report END_JUDGED or FAULT. */
        JUDGE_END,
        /** Report {@link Fact#TIME_UP} once output has stood still for too long. */
        START_TIMER,
        /** As {@link #START_TIMER}, and report {@link Fact#OUTPUT_FLUSHED} once every write has left or failed. */
        FLUSH,
        REPORT_FAULT,
        CLOSE
    }

    private static final int FACT_COUNT = Fact.values().length;

    private static final Table<Reading> READING = new Table<>(Reading.values())
            .row(Reading.UNSEEN, Fact.DECODER_ADDED, Reading.HEAD)
            .row(Reading.HEAD, Fact.RESPONSE_BODY_BEGAN, Reading.BODY)
            .row(Reading.HEAD, Fact.SWITCHED, Reading.TUNNEL)
            .row(Reading.HEAD, Fact.SURPLUS_SEEN, Reading.SURPLUS)
            .row(Reading.BODY, Fact.RESPONSE_ENDED, Reading.HEAD)
            .row(Reading.HEAD, Fact.RESPONSE_FAILED, Reading.AFTER_FAILURE)
            .row(Reading.BODY, Fact.RESPONSE_FAILED, Reading.AFTER_FAILURE)
            .row(Reading.BODY, Fact.READING_RESTARTED, Reading.HEAD)
            .row(Reading.AFTER_FAILURE, Fact.READING_RESTARTED, Reading.HEAD)
            .fromAny(Fact.FAULT, Reading.DISCARD)
            .fromAny(Fact.END_JUDGED, Reading.DISCARD)
            .fromAny(Fact.DECODER_REMOVED, Reading.UNSEEN);

    private static final Table<Writing> WRITING = new Table<>(Writing.values())
            .row(Writing.UNSEEN, Fact.ENCODER_ADDED, Writing.IDLE)
            .row(Writing.IDLE, Fact.REQUEST_BODY_BEGAN, Writing.BODY)
            .row(Writing.IDLE, Fact.SWITCHED, Writing.TUNNEL)
            .row(Writing.BODY, Fact.REQUEST_ENDED, Writing.IDLE)
            .row(Writing.BODY, Fact.SWITCHED, Writing.BODY_THEN_TUNNEL)
            .row(Writing.BODY_THEN_TUNNEL, Fact.REQUEST_ENDED, Writing.TUNNEL)
            .fromAny(Fact.OUTPUT_TAKEN_OVER, Writing.TUNNEL)
            .fromAny(Fact.ENCODER_REMOVED, Writing.UNSEEN);

    private static final Table<Transport> TRANSPORT = new Table<>(Transport.values())
            .row(Transport.SOUND, Fact.ERROR_BENEATH, Transport.SUSPECT)
            .row(Transport.SUSPECT, Fact.RESPONSE_ENDED, Transport.SOUND)
            .row(Transport.SUSPECT, Fact.FRESH_START, Transport.SOUND)
            .fromAny(Fact.SOCKET_FAILED, Transport.BROKEN);

    private static final Table<Life> LIFE = new Table<>(Life.values())
            .row(Life.OPEN, Fact.PEER_ENDED, Life.END_PENDING)
            .row(Life.OPEN, Fact.FAULT, Life.FAILED)
            .row(Life.END_PENDING, Fact.END_JUDGED, Life.END_JUDGED)
            .row(Life.END_PENDING, Fact.FAULT, Life.END_FAILED)
            .row(Life.END_FAILED, Fact.ACTION_TAKEN, Life.FLUSH_DUE)
            .row(Life.FLUSH_DUE, Fact.ACTION_TAKEN, Life.FLUSHING)
            .row(Life.END_JUDGED, Fact.END_DELIVERED, Life.END_DELIVERED)
            .row(Life.END_JUDGED, Fact.END_DELIVERED_UNREAD, Life.END_UNREAD)
            .row(Life.END_UNREAD, Fact.ACTION_TAKEN, Life.AWAITING_READ)
            .row(Life.AWAITING_READ, Fact.END_DELIVERED, Life.END_DELIVERED)
            .row(Life.AWAITING_READ, Fact.TIME_UP, Life.CLOSE_DUE)
            .row(Life.END_DELIVERED, Fact.ACTION_TAKEN, Life.HALF_CLOSED)
            .row(Life.HALF_CLOSED, Fact.ACTION_TAKEN, Life.FLUSHING)
            .row(Life.HALF_CLOSED, Fact.TIME_UP, Life.CLOSE_DUE)
            .row(Life.FLUSHING, Fact.OUTPUT_FLUSHED, Life.CLOSE_DUE)
            .row(Life.FLUSHING, Fact.TIME_UP, Life.CLOSE_DUE)
            .row(Life.FAILED, Fact.ACTION_TAKEN, Life.CLOSE_DUE)
            .row(Life.CLOSE_DUE, Fact.ACTION_TAKEN, Life.CLOSED)
            // The encoder closes by itself, since it may have no decoder beside it.
            .fromAny(Fact.REQUEST_CUT_OFF, Life.CLOSED)
            .fromAny(Fact.CLOSED, Life.CLOSED);

    private int reading = Reading.UNSEEN.ordinal();
    private int writing = Writing.UNSEEN.ordinal();
    private int transport = Transport.SOUND.ordinal();
    private int life = Life.OPEN.ordinal();

    /** Moves each part along its table. */
    public void report(Fact fact) {
        int column = fact.ordinal();
        reading = READING.next[reading * FACT_COUNT + column];
        writing = WRITING.next[writing * FACT_COUNT + column];
        transport = TRANSPORT.next[transport * FACT_COUNT + column];
        life = LIFE.next[life * FACT_COUNT + column];
    }

    /** The action that is due, which the caller must then do. */
    public Action nextAction() {
        Action action = switch (life()) {
            case END_PENDING -> Action.JUDGE_END;
            // Without sight of the writes, a close could cut an upload short. It is then the application's to make.
            case END_UNREAD, END_DELIVERED -> writing() == Writing.UNSEEN ? Action.NONE : Action.START_TIMER;
            case HALF_CLOSED -> writing() == Writing.IDLE ? Action.FLUSH : Action.NONE;
            case FAILED, END_FAILED -> Action.REPORT_FAULT;
            case FLUSH_DUE -> Action.FLUSH;
            case CLOSE_DUE -> Action.CLOSE;
            case OPEN, END_JUDGED, AWAITING_READ, FLUSHING, CLOSED -> Action.NONE;
        };
        if (action != Action.NONE) {
            report(Fact.ACTION_TAKEN);
        }
        return action;
    }

    /** Whether neither side has ended or failed. No action is due while this holds. */
    public boolean isOpen() {
        return life == Life.OPEN.ordinal();
    }

    /** Whether the server has ended, and nothing has been done about it. */
    public boolean hasOnlyPeerEnded() {
        return life() == Life.END_PENDING || life() == Life.END_JUDGED;
    }

    /** Whether the application may write. Once the server has ended, it may only go on with an upload or a tunnel. */
    public boolean acceptsWrites() {
        return switch (life()) {
            case OPEN -> true;
            case END_PENDING, END_JUDGED, END_UNREAD, AWAITING_READ, END_DELIVERED, HALF_CLOSED ->
                writing() != Writing.IDLE;
            case END_FAILED, FLUSH_DUE, FLUSHING, FAILED, CLOSE_DUE, CLOSED -> false;
        };
    }

    public Reading reading() {
        return READING.states[reading];
    }

    public Writing writing() {
        return WRITING.states[writing];
    }

    public Transport transport() {
        return TRANSPORT.states[transport];
    }

    public Life life() {
        return LIFE.states[life];
    }

    @Override
    public String toString() {
        return Arrays.asList(life(), reading(), writing(), transport()).toString();
    }

    /** A record, so that the compiler takes its arrays for constants. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Table<S extends Enum<S>>(S[] states, byte[] next) {
        Table(S[] states) {
            this(states, new byte[states.length * FACT_COUNT]);
            for (int cell = 0; cell < next.length; cell++) {
                next[cell] = (byte) (cell / FACT_COUNT);
            }
        }

        Table<S> row(S from, Fact fact, S to) {
            next[from.ordinal() * FACT_COUNT + fact.ordinal()] = (byte) to.ordinal();
            return this;
        }

        Table<S> fromAny(Fact fact, S to) {
            for (S from : states) {
                row(from, fact, to);
            }
            return this;
        }
    }
}
