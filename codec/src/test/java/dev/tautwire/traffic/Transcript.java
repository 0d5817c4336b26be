package dev.tautwire.traffic;

import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Violation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** What a parser made of some traffic. Readers fill it in as they go. */
public final class Transcript {
    private final List<Parsed> messages = new ArrayList<>();
    private final List<Integer> ends = new ArrayList<>();
    private final StringBuilder body = new StringBuilder();
    private Parsed head;
    private int received;
    private String fault = "";
    private boolean cutOff;

    public void received(int count) {
        received += count;
    }

    public void head(String start, Iterable<Map.Entry<String, String>> fields) {
        if (head != null || !fault.isEmpty()) {
            throw new AssertionError("a head out of turn, after " + this);
        }
        head = new Parsed(start, Parsed.copyOf(fields), "", List.of());
    }

    public void data(String piece) {
        body.append(piece);
    }

    public void end(Iterable<Map.Entry<String, String>> trailers) {
        if (head == null || !fault.isEmpty()) {
            throw new AssertionError("an end out of turn, after " + this);
        }
        messages.add(new Parsed(head.start(), head.fields(), body.toString(), Parsed.copyOf(trailers)));
        ends.add(received);
        head = null;
        body.setLength(0);
    }

    public void fault(RemoteProtocolException cause) {
        fault(
                cause.kind() + "@" + cause.offset(),
                cause.kind() == Violation.INCOMPLETE_HEAD || cause.kind() == Violation.INCOMPLETE_BODY);
    }

    /** Only the first fault counts. */
    public void fault(String description, boolean inputEndedEarly) {
        if (fault.isEmpty()) {
            fault = description;
            cutOff = inputEndedEarly;
        }
    }

    /** Empty if there was none. */
    public String fault() {
        return fault;
    }

    /** Those that were complete. */
    public List<Parsed> messages() {
        return messages;
    }

    /** How much input had been received when a message ended. */
    public int endOf(int message) {
        return ends.get(message);
    }

    /** Whether the input ended inside a message that the parser had nothing against. */
    public boolean isWaiting() {
        return cutOff || (fault.isEmpty() && head != null);
    }

    /** All that must not depend on how the input was delivered. */
    public List<Object> outcome() {
        return Arrays.asList(messages, head, body.toString(), fault);
    }

    @Override
    public String toString() {
        return Traffic.escape(outcome() + " ending at " + ends);
    }
}
