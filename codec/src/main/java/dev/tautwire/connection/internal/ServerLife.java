package dev.tautwire.connection.internal;

import static dev.tautwire.connection.internal.ServerStates.ABANDONED;
import static dev.tautwire.connection.internal.ServerStates.AFTER_LAST;
import static dev.tautwire.connection.internal.ServerStates.APPLICATION;
import static dev.tautwire.connection.internal.ServerStates.BODY;
import static dev.tautwire.connection.internal.ServerStates.BOTH;
import static dev.tautwire.connection.internal.ServerStates.CLOSED;
import static dev.tautwire.connection.internal.ServerStates.CLOSE_DUE;
import static dev.tautwire.connection.internal.ServerStates.CODEC;
import static dev.tautwire.connection.internal.ServerStates.CONTINUE;
import static dev.tautwire.connection.internal.ServerStates.CUT;
import static dev.tautwire.connection.internal.ServerStates.DISCARD;
import static dev.tautwire.connection.internal.ServerStates.DRAINING;
import static dev.tautwire.connection.internal.ServerStates.ENDED;
import static dev.tautwire.connection.internal.ServerStates.END_DELIVERED;
import static dev.tautwire.connection.internal.ServerStates.END_PENDING;
import static dev.tautwire.connection.internal.ServerStates.FLUSHED;
import static dev.tautwire.connection.internal.ServerStates.FLUSHING;
import static dev.tautwire.connection.internal.ServerStates.FLUSH_DUE;
import static dev.tautwire.connection.internal.ServerStates.FRESH;
import static dev.tautwire.connection.internal.ServerStates.FULL;
import static dev.tautwire.connection.internal.ServerStates.HEAD;
import static dev.tautwire.connection.internal.ServerStates.HELD;
import static dev.tautwire.connection.internal.ServerStates.LAST_EXCHANGE;
import static dev.tautwire.connection.internal.ServerStates.LIFE;
import static dev.tautwire.connection.internal.ServerStates.LINGERING;
import static dev.tautwire.connection.internal.ServerStates.MAY_SEND;
import static dev.tautwire.connection.internal.ServerStates.MISLEADING;
import static dev.tautwire.connection.internal.ServerStates.NOBODY;
import static dev.tautwire.connection.internal.ServerStates.NOTHING;
import static dev.tautwire.connection.internal.ServerStates.NOT_ENDED;
import static dev.tautwire.connection.internal.ServerStates.OFFER;
import static dev.tautwire.connection.internal.ServerStates.OPEN;
import static dev.tautwire.connection.internal.ServerStates.OWED;
import static dev.tautwire.connection.internal.ServerStates.READING;
import static dev.tautwire.connection.internal.ServerStates.REFUSAL;
import static dev.tautwire.connection.internal.ServerStates.REMOVED;
import static dev.tautwire.connection.internal.ServerStates.REQUEST_WAITING;
import static dev.tautwire.connection.internal.ServerStates.RESPONSE;
import static dev.tautwire.connection.internal.ServerStates.REUSABLE;
import static dev.tautwire.connection.internal.ServerStates.SAFE;
import static dev.tautwire.connection.internal.ServerStates.SAID_LAST;
import static dev.tautwire.connection.internal.ServerStates.SPENT;
import static dev.tautwire.connection.internal.ServerStates.STILL_SENDING;
import static dev.tautwire.connection.internal.ServerStates.TUNNEL;
import static dev.tautwire.connection.internal.ServerStates.UNFINISHED;
import static dev.tautwire.connection.internal.ServerStates.UNFLUSHED;
import static dev.tautwire.connection.internal.ServerStates.UNSEEN;
import static dev.tautwire.connection.internal.ServerStates.UNSENDABLE_REFUSAL;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The table of a server connection's life: how each fact moves its state, what is to be done in each state, and which
 * timer runs there. The states are in {@link ServerStates}.
 *
 * <p>Reading, buffer and owed follow from the exchanges, so {@link ServerState} works them out. Facts move the rest.
 */
public final class ServerLife {
    /** What the connection does next. */
    public enum Action {
        WAIT,
        /** Decode and deliver one message, or pass a tunnel's bytes on. */
        DECODE,
        /** Find out whether held input has another request in it, or behind an offer anything but line ends. */
        LOOK_AHEAD,
        DROP_INPUT,
        /** Give buffered input to the handlers that follow a removed codec. */
        HAND_OVER,
        SEND_CONTINUE,
        /** Fire the refusal's event, and answer it. */
        REFUSE,
        /** Report the refusal as an exception. */
        REPORT_FAULT,
        /** Stop reading, and refuse a request that the end of input has cut off. */
        END_INPUT,
        /** Tell handlers that input has ended. */
        PASS_END_ON,
        FLUSH,
        SHUT_OUTPUT,
        RESET,
        CLOSE
    }

    /** The timer that must be running. When it ends, the fact is {@link Fact#LIMIT_REACHED}. */
    public enum Deadline {
        NONE,
        /** {@code halfCloseTimeout}, from the last write or the last progress of output. */
        HALF_CLOSE,
        /** As that, and never off: handlers would not hear of the peer's close, and so cannot act on it. */
        HIDDEN_END,
        /** {@code lingerTimeout}, from the last progress of output. */
        STALLED_CLOSE,
        /** {@code lingerTimeout}, from the start of lingering. */
        LINGER
    }

    /** What has happened. Each move is from any of some states to another of the same part. */
    public enum Fact {
        PEER_SAID_LAST(move(MAY_SEND, SAID_LAST)),
        INPUT_DROPPED(move(MAY_SEND | SAID_LAST, STILL_SENDING)),
        /** A half-close, or close_notify. */
        PEER_ENDED(move(NOT_ENDED, END_PENDING)),
        /** It has closed, reset or run out of time with requests held. The fact that closes follows their delivery. */
        PEER_GONE(move(OPEN, ABANDONED), move(UNFINISHED, CUT)),
        END_PASSED_ON(move(END_PENDING, END_DELIVERED)),
        CLOSE_DELIMITED_BODY_BEGUN(move(SAFE, UNFINISHED)),
        /** It has ended, and whether a close follows is left to the application. */
        CLOSE_DELIMITED_BODY_LEFT_OPEN(move(UNFINISHED, SAFE)),
        KEEP_ALIVE_DISABLED(move(REUSABLE, DRAINING)),
        /** A request is refused, or a write was. */
        FAULT(move(OPEN, LAST_EXCHANGE), move(UNFINISHED, CUT)),
        LAST_EXCHANGE_OVER(move(OPEN | LAST_EXCHANGE, FLUSH_DUE), move(UNFINISHED, UNFLUSHED), move(NOBODY, CODEC)),
        /** The application's close. It is also how a close-delimited body is ended without a last piece. */
        CLOSE_ASKED(
                move(OPEN | LAST_EXCHANGE, FLUSH_DUE),
                move(UNFINISHED, UNFLUSHED),
                move(NOBODY, APPLICATION),
                move(CODEC, BOTH)),
        /** The application gives up on its response. A close follows. */
        RESPONSE_ABORTED(move(UNFINISHED, CUT)),
        FLUSH_BEGUN(move(OPEN | FLUSH_DUE, FLUSHING)),
        OUTPUT_FLUSHED(move(FLUSHING, FLUSHED), move(UNFLUSHED, SAFE)),
        OUTPUT_SHUT(move(FLUSHED, LINGERING)),
        TRANSPORT_FAILED(move(LIFE & ~CLOSED, CLOSE_DUE), move(UNFINISHED | UNFLUSHED, CUT)),
        /** Time is up, too much has been dropped, or lingering is not possible. */
        LIMIT_REACHED(move(LIFE & ~CLOSED, CLOSE_DUE), move(UNFINISHED | UNFLUSHED, CUT)),
        CHANNEL_CLOSED(move(LIFE, CLOSED));

        @SuppressWarnings("ImmutableEnumChecker") // An unmodifiable list of records.
        private final List<Move> moves;

        Fact(Move... moves) {
            this.moves = List.of(moves);
        }
    }

    static final long INITIAL = MAY_SEND | OPEN | SAFE | NOBODY | REUSABLE;

    private static final long UNREAD = FRESH | REQUEST_WAITING | FULL;
    private static final long NOTHING_FOR_US_TO_SEND = NOTHING | RESPONSE | UNSEEN;

    /** The first row that fits decides. A row fits if, in each part that it names, it names the present state. */
    private static final Rows<Action> ACTIONS = new Rows<>(Action.WAIT)
            .row(Action.DECODE, HEAD | BODY | TUNNEL, UNREAD, NOTHING_FOR_US_TO_SEND)
            .row(Action.WAIT, OPEN, NOT_ENDED, SPENT, NOTHING_FOR_US_TO_SEND, READING & ~REMOVED)
            .row(Action.DECODE, HEAD | BODY | HELD, UNREAD, ABANDONED)
            .row(Action.HAND_OVER, REMOVED)
            .row(Action.DROP_INPUT, DISCARD, UNREAD)
            .row(Action.SEND_CONTINUE, OPEN, CONTINUE)
            .row(Action.REFUSE, OPEN, REFUSAL)
            .row(Action.REPORT_FAULT, OPEN, UNSENDABLE_REFUSAL)
            .row(Action.PASS_END_ON, END_PENDING, DISCARD, LIFE & ~CLOSED)
            .row(Action.END_INPUT, END_PENDING, SPENT, OPEN)
            .row(Action.END_INPUT, END_PENDING, AFTER_LAST)
            .row(Action.LOOK_AHEAD, END_PENDING, HELD | OFFER, FRESH)
            .row(Action.FLUSH, FLUSH_DUE)
            .row(Action.FLUSH, OPEN, END_DELIVERED, NOTHING)
            .row(Action.RESET, FLUSHED | CLOSE_DUE, MISLEADING)
            .row(Action.SHUT_OUTPUT, FLUSHED, STILL_SENDING)
            // After our own close the peer may yet send a request. An application's close is not kept waiting for that.
            .row(Action.SHUT_OUTPUT, FLUSHED, MAY_SEND, CODEC | BOTH)
            .row(Action.CLOSE, FLUSHED | CLOSE_DUE)
            .row(Action.CLOSE, LINGERING, ENDED);

    private static final Rows<Deadline> DEADLINES = new Rows<>(Deadline.NONE)
            // The peer may have left, for all that we can see.
            .row(Deadline.HIDDEN_END, OPEN, FULL)
            .row(Deadline.HIDDEN_END, OPEN, END_PENDING)
            .row(Deadline.LINGER, LINGERING)
            .row(Deadline.STALLED_CLOSE, FLUSHING, APPLICATION | BOTH)
            .row(Deadline.HALF_CLOSE, FLUSHING, ENDED)
            .row(Deadline.HALF_CLOSE, OPEN, ENDED, OWED & ~UNSEEN);

    // Ordinary traffic meets only the first two rows. As constants they cost one instruction each.
    private static final long FIRST_ROW = ACTIONS.excluded[0];
    private static final long SECOND_ROW = ACTIONS.excluded[1];
    private static final Action FIRST_ACTION = ACTIONS.results.get(0);
    private static final Action SECOND_ACTION = ACTIONS.results.get(1);

    private ServerLife() {}

    static long after(long state, Fact fact) {
        long next = state;
        for (Move move : fact.moves) {
            if ((state & move.from()) != 0) {
                next = (next & ~move.from()) | move.to();
            }
        }
        return next;
    }

    static Action action(long state) {
        if ((state & FIRST_ROW) == 0) {
            return FIRST_ACTION;
        }
        return (state & SECOND_ROW) == 0 ? SECOND_ACTION : ACTIONS.find(state);
    }

    static Deadline deadline(long state) {
        return DEADLINES.find(state);
    }

    /** The states that rule out a row which names these. */
    private static long excludedBy(long... states) {
        long named = 0;
        for (long state : states) {
            named |= state;
        }
        return ServerStates.partsOf(named) & ~named;
    }

    private static Move move(long from, long to) {
        return new Move(from, to);
    }

    private record Move(long from, long to) {}

    private static final class Rows<T> {
        private final T otherwise;
        private final List<T> results = new ArrayList<>();
        /** For each row, the states that rule it out. */
        private long[] excluded = {};

        Rows(T otherwise) {
            this.otherwise = otherwise;
        }

        Rows<T> row(T result, long... states) {
            excluded = Arrays.copyOf(excluded, excluded.length + 1);
            excluded[results.size()] = excludedBy(states);
            results.add(result);
            return this;
        }

        T find(long state) {
            for (int row = 0; row < excluded.length; row++) {
                if ((state & excluded[row]) == 0) {
                    return results.get(row);
                }
            }
            return otherwise;
        }
    }
}
