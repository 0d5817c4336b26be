package dev.tautwire.netty.internal.report;

import dev.tautwire.connection.internal.Policy;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.body.BodyEncoder;
import dev.tautwire.wire.head.Head;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.head.KnownField;
import dev.tautwire.wire.head.RequestHead;
import dev.tautwire.wire.internal.HeadAccess;
import dev.tautwire.wire.internal.OutgoingFraming;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;
import org.jspecify.annotations.Nullable;

/**
 * Finds the messages that are sent as they were written, and that the defaults would fail. It writes the head once more
 * by their rules, unless that is plainly ordinary, and counts the body as they would.
 */
public final class OutputAudit extends Findings {
    private static final String AS_WRITTEN = "manageFraming=false";

    /** Writes a head as the defaults would, and starts its body. */
    public interface StrictHead {
        /** Throws {@link LocalProtocolException} where the defaults would. */
        void write(HeadWriter writer, BodyEncoder body);
    }

    private final BodyEncoder body = new BodyEncoder();

    /** The request of the message under way, until that has ended. */
    private @Nullable HttpRequest request;

    /** The defaults would fail at a message's first fault, and never meet another. */
    private boolean reported;

    private OutputAudit() {}

    /** Null unless the policy asks for reports. */
    public static @Nullable OutputAudit of(Policy policy) {
        return policy.reportsViolations ? new OutputAudit() : null;
    }

    /** Call before any of a message is encoded. */
    public void begin(@Nullable HttpRequest itsRequest) {
        request = itsRequest;
        reported = false;
    }

    /**
     * Judges a head whose fields are all in the writer.
     *
     * @param length as {@link OutgoingFraming} takes it
     * @return whether that is all. Otherwise the head is unusual, and {@link #writeStrictly} must follow.
     */
    public boolean isPlain(HeadWriter writer, Head head, HttpVersion version, long length) {
        if (head instanceof RequestHead sent
                && head.fields().contains(KnownField.HOST)
                && !HeadAccess.get().passesHostCheck(sent)) {
            return false;
        }
        return (version.equals(HttpVersion.HTTP_1_1) || version.equals(HttpVersion.HTTP_1_0))
                && HeadAccess.get().isStrictlyValid(writer)
                && OutgoingFraming.startIfPlain(head, body, length);
    }

    public void writeStrictly(StrictHead head) {
        try {
            head.write(new HeadWriter(), body);
        } catch (LocalProtocolException fault) {
            boolean ofHost = fault.kind() == Violation.INVALID_HOST || fault.kind() == Violation.REPEATED_HOST;
            fail(fault, ofHost ? Remedy.NO_HOST_CHECK : AS_WRITTEN);
        }
    }

    /** What follows the head is a tunnel's. */
    public void skipBody() {
        body.start(Head.UNTIL_CLOSE);
    }

    /** Counts a piece of the body. */
    public void data(long length, boolean last) {
        try {
            if (!reported) {
                body.account(length, last);
            }
        } catch (LocalProtocolException fault) {
            fail(fault, AS_WRITTEN);
        }
    }

    /** Call when a message has ended, so that an idle connection holds no request. */
    public void end() {
        request = null;
    }

    /** The codec has refused the write too. */
    public void refused(LocalProtocolException fault) {
        fail(fault, null);
        end();
    }

    public void fail(LocalProtocolException fault, @Nullable String setting) {
        if (!reported) {
            reported = true;
            add(fault, setting, request);
        }
    }
}
