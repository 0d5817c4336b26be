package dev.tautwire.route;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One event of a {@code text/event-stream}. Immutable. No text given here can forge a field or another event.
 *
 * <pre>{@code
 * sink.offer(ServerSentEvent.of(json).name("price").id("42"));
 * }</pre>
 */
public final class ServerSentEvent {
    private static final Pattern LINE_END = Pattern.compile("\r\n|\r|\n");

    /** "data", or "" for a comment. */
    private final String field;

    private final String text;
    private final @Nullable String name;
    private final @Nullable String id;
    private final @Nullable Duration retry;

    private ServerSentEvent(
            String field, String text, @Nullable String name, @Nullable String id, @Nullable Duration retry) {
        this.field = field;
        this.text = text;
        this.name = name;
        this.id = id;
        this.retry = retry;
    }

    /** An event with this data. The client gets each line end in it, of whatever kind, as LF. */
    public static ServerSentEvent of(String data) {
        return new ServerSentEvent("data", requireNonNull(data, "data"), null, null, null);
    }

    /** A comment, which clients ignore. Send one now and then to keep a proxy from closing a quiet stream. */
    public static ServerSentEvent comment(String text) {
        return new ServerSentEvent("", requireNonNull(text, "text"), null, null, null);
    }

    /** A copy with this event type, which must not hold CR, LF or NUL. */
    public ServerSentEvent name(String name) {
        return new ServerSentEvent(field, text, oneLine("name", name), id, retry);
    }

    /** A copy with this id, which must not hold CR, LF or NUL. A client that reconnects sends it as Last-Event-ID. */
    public ServerSentEvent id(String id) {
        return new ServerSentEvent(field, text, name, oneLine("id", id), retry);
    }

    /** A copy that tells the client how long to wait before it reconnects. */
    public ServerSentEvent retry(Duration retry) {
        if (retry.isNegative()) {
            throw new IllegalArgumentException("retry must not be negative: " + retry);
        }
        return new ServerSentEvent(field, text, name, id, retry);
    }

    /** The event as it is sent, with the empty line that ends it. */
    @Override
    public String toString() {
        StringBuilder out = new StringBuilder();
        append(out, "event", name);
        append(out, "id", id);
        append(out, "retry", retry == null ? null : Long.toString(retry.toMillis()));
        for (String line : LINE_END.split(text, -1)) {
            append(out, field, line);
        }
        return out.append('\n').toString();
    }

    /** A client drops one space after the colon, so with one always there, a value keeps its own. */
    private static void append(StringBuilder out, String field, @Nullable String value) {
        if (value != null) {
            out.append(field).append(": ").append(value).append('\n');
        }
    }

    private static String oneLine(String what, String value) {
        if (value.chars().anyMatch(c -> c == '\r' || c == '\n' || c == 0)) {
            throw new IllegalArgumentException("an event's " + what + " must not hold CR, LF or NUL");
        }
        return value;
    }
}
