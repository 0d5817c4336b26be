package dev.tautwire.connection.internal;

import static dev.tautwire.connection.State.CLOSED;
import static dev.tautwire.connection.State.DONE;
import static dev.tautwire.connection.State.IDLE;
import static dev.tautwire.connection.State.SEND_BODY;
import static dev.tautwire.connection.State.SEND_RESPONSE;
import static dev.tautwire.connection.State.SWITCHED_PROTOCOL;

import dev.tautwire.connection.State;
import java.util.Arrays;

/**
 * What each side may send in each state, and the state that follows. The states that depend on the other side too are
 * derived by {@link Exchange}.
 *
 * <p>States are held as ordinals, since storing an enum constant in a long-lived object costs a collector barrier.
 */
@SuppressWarnings("EnumOrdinal")
final class Transitions {
    /** What one side does. */
    enum Step {
        REQUEST,
        INTERIM_RESPONSE,
        FINAL_RESPONSE,
        SWITCHING_RESPONSE,
        END_OF_MESSAGE,
        CLOSE
    }

    static final int FORBIDDEN = -1;

    private static final State[] STATES = State.values();
    private static final int STEP_COUNT = Step.values().length;

    static final Transitions CLIENT = new Transitions()
            .row(IDLE, Step.REQUEST, SEND_BODY)
            .row(IDLE, Step.CLOSE, CLOSED)
            .row(SEND_BODY, Step.END_OF_MESSAGE, DONE)
            .row(DONE, Step.CLOSE, CLOSED)
            .row(CLOSED, Step.CLOSE, CLOSED);

    static final Transitions SERVER = new Transitions()
            .row(IDLE, Step.REQUEST, SEND_RESPONSE)
            // Without a request: to refuse one that could not be read, or that never came.
            .row(IDLE, Step.FINAL_RESPONSE, SEND_BODY)
            .row(IDLE, Step.CLOSE, CLOSED)
            .row(SEND_RESPONSE, Step.INTERIM_RESPONSE, SEND_RESPONSE)
            .row(SEND_RESPONSE, Step.FINAL_RESPONSE, SEND_BODY)
            .row(SEND_RESPONSE, Step.SWITCHING_RESPONSE, SWITCHED_PROTOCOL)
            .row(SEND_BODY, Step.END_OF_MESSAGE, DONE)
            .row(DONE, Step.CLOSE, CLOSED)
            .row(CLOSED, Step.CLOSE, CLOSED);

    private final byte[] table = new byte[STATES.length * STEP_COUNT];

    private Transitions() {
        Arrays.fill(table, (byte) FORBIDDEN);
    }

    private Transitions row(State from, Step step, State to) {
        table[code(from) * STEP_COUNT + step.ordinal()] = (byte) code(to);
        return this;
    }

    /** The code of the next state, or {@link #FORBIDDEN}. */
    int next(int state, Step step) {
        return table[state * STEP_COUNT + step.ordinal()];
    }

    static int code(State state) {
        return state.ordinal();
    }

    static State state(int code) {
        return STATES[code];
    }
}
