package dev.tautwire.wire.internal;

import static dev.tautwire.wire.head.KnownField.CONTENT_LENGTH;
import static dev.tautwire.wire.head.KnownField.TRANSFER_ENCODING;

import dev.tautwire.scan.ByteClass;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.body.BodyEncoder;
import dev.tautwire.wire.head.Fields;
import dev.tautwire.wire.head.Head;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.head.RequestHead;
import dev.tautwire.wire.head.ResponseHead;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Gives a head that is in a {@link HeadWriter} the framing fields that it lacks, and starts its body. Each method takes
 * the length of the whole body, {@link #UNKNOWN_LENGTH}, {@link #CHUNKS_WANTED} or {@link #ARRIVED_UNFRAMED}, and throws {@link
 * LocalProtocolException} if the head contradicts it.
 */
public final class OutgoingFraming {
    /** The body will be streamed, and may turn out to be empty. */
    public static final long UNKNOWN_LENGTH = -1;

    /** The message has trailers, which only chunks can carry. */
    public static final long CHUNKS_WANTED = -2;

    /**
     * The message is being forwarded, and had no framing fields when it was received. So a request has no body (RFC
     * 9112 section 6.3), and a response has none or one of unknown length.
     */
    public static final long ARRIVED_UNFRAMED = -3;

    /** RFC 9110 section 8.6: these give a length even when it is zero. */
    private static final Set<String> EXPECT_CONTENT = Set.of("POST", "PUT", "PATCH");

    /** Content has no defined meaning for these, and many servers refuse even an empty chunked body on them. */
    private static final Set<String> EXPECT_NO_CONTENT = Set.of("GET", "HEAD", "DELETE", "OPTIONS", "TRACE", "CONNECT");

    /** Apart, so that it is compiled only if a head needs it. */
    private static final class RepeatedChunked {
        static final Pattern PATTERN =
                Pattern.compile("(?<![^ \t,])(chunked)(?:[ \t,]++chunked)++$", Pattern.CASE_INSENSITIVE);
    }

    private OutgoingFraming() {}

    /** Frames a request. */
    public static void frameRequest(HeadWriter writer, BodyEncoder body, long length) {
        RequestHead head = writer.request();
        collapseRepeatedChunked(writer, head.fields());
        if (!declaresFraming(head) && length != ARRIVED_UNFRAMED) {
            if (length > 0 || (length == 0 && EXPECT_CONTENT.contains(head.method()))) {
                writer.name(CONTENT_LENGTH).value(length);
            } else if (length < 0 && gainsChunks(head, length)) {
                writer.name(TRANSFER_ENCODING).value("chunked");
            }
        }
        startBody(body, writer.frame(), length);
    }

    private static boolean gainsChunks(RequestHead unframed, long length) {
        return unframed.minorVersion() > 0
                && (length == CHUNKS_WANTED || !EXPECT_NO_CONTENT.contains(unframed.method()));
    }

    /**
     * If framing this head would plainly not fail, counts its body as that would have it counted, and returns true. The
     * head is left as it is.
     */
    public static boolean startIfPlain(Head head, BodyEncoder body, long length) {
        Fields fields = head.fields();
        int declared = fields.indexOf(CONTENT_LENGTH);
        int codings = fields.indexOf(TRANSFER_ENCODING);
        long expected = Head.UNTIL_CLOSE;
        if (head instanceof RequestHead request && request.method().equals("CONNECT")) {
            return false;
        } else if (codings >= 0) {
            if (declared >= 0 || head.minorVersion() == 0 || !isOnlyChunked(fields, codings)) {
                return false;
            }
        } else if (declared >= 0) {
            expected = ByteClass.decimal(fields.array(), fields.valueStart(declared), fields.valueEnd(declared));
            if (expected < 0
                    || fields.nextIndexOf(CONTENT_LENGTH, declared) >= 0
                    || (length >= 0 && length != expected)) {
                return false;
            }
        } else if (head instanceof RequestHead request
                && length < 0
                && (length == ARRIVED_UNFRAMED || !gainsChunks(request, length))) {
            expected = 0;
        }
        body.start(expected);
        return true;
    }

    private static boolean isOnlyChunked(Fields fields, int line) {
        return fields.nextIndexOf(TRANSFER_ENCODING, line) < 0
                && ByteClass.equalsIgnoreCase(
                        fields.array(), fields.valueStart(line), fields.valueEnd(line), "chunked");
    }

    /**
     * Frames a response to a request of this minor version.
     *
     * @return false if the response cannot have a body, whatever the application supplies
     */
    public static boolean frameResponse(HeadWriter writer, BodyEncoder body, long length, int requestMinorVersion) {
        ResponseHead head = writer.response();
        boolean hasBody = !head.isBodiless() && head.status() != 205;
        if (!setFramingByStatus(writer, head.switchesProtocol())) {
            collapseRepeatedChunked(writer, head.fields());
            declareResponseFraming(writer, length, requestMinorVersion > 0 && head.minorVersion() > 0);
        }
        startBody(body, writer.frame(), hasBody ? length : 0);
        return hasBody;
    }

    /** Starts the body of a request with the framing fields that it has. */
    public static void frameRequestAsWritten(HeadWriter writer, BodyEncoder body) {
        frameAsWritten(writer, writer.request(), body, true);
    }

    /**
     * Starts the body of a response with the framing fields that the stock encoder leaves it. A client ignores those of
     * a response that switches protocol (RFC 9112 section 6.3), so its content is never put in chunks.
     *
     * @return false if its content is to be dropped
     */
    public static boolean frameResponseAsWritten(HeadWriter writer, BodyEncoder body) {
        ResponseHead head = writer.response();
        boolean switchesWithContent = head.switchesProtocol() && !forbidsContent(head.status());
        if (!switchesWithContent) {
            setFramingByStatus(writer, false);
        } else if (head.status() != 101) {
            writer.remove(TRANSFER_ENCODING);
        }
        boolean hasBody = !head.isBodiless() && head.status() != 205;
        frameAsWritten(writer, head, body, hasBody);
        return hasBody || switchesWithContent;
    }

    /** RFC 9110 sections 15.3.5 and 15.3.6. */
    public static boolean forbidsContent(int status) {
        return status == 204 || status == 205;
    }

    /**
     * Starts the body of a request or response with the framing fields that it has. It is sent in chunks if they say so,
     * and is not counted. Call once all fields have been added.
     */
    private static void frameAsWritten(HeadWriter writer, Head head, BodyEncoder body, boolean hasBody) {
        boolean chunked = hasBody && head.fields().contains(TRANSFER_ENCODING) && listsChunked(head.fields());
        body.start(chunked ? Head.CHUNKED : Head.UNTIL_CLOSE);
        HeadAccess.get().assumeFraming(writer, chunked ? Head.CHUNKED : hasBody ? unchunkedLength(head) : 0);
    }

    /** The stock codec trims control bytes from a coding as well as blanks, when it writes and when it reads. */
    private static boolean listsChunked(Fields fields) {
        return fields.hasToken(TRANSFER_ENCODING, "chunked")
                || Stream.of(codings(fields).split(",")).map(String::trim).anyMatch("chunked"::equalsIgnoreCase);
    }

    private static String codings(Fields fields) {
        return String.join(", ", fields.getAll(TRANSFER_ENCODING.fieldName()));
    }

    /** Only zero, some or close-delimited matters, since the body is not counted. */
    private static long unchunkedLength(Head head) {
        String declared = head.fields().get(CONTENT_LENGTH);
        if (declared == null) {
            return head instanceof RequestHead ? 0 : Head.UNTIL_CLOSE;
        }
        return declared.equals("0") ? 0 : Long.MAX_VALUE;
    }

    /**
     * Sets the framing fields of a response whose status decides them, and returns whether it is such a one. RFC 9110
     * sections 8.6 and 15.3.6, and RFC 9112 section 6.1.
     */
    private static boolean setFramingByStatus(HeadWriter writer, boolean switches) {
        ResponseHead head = writer.response();
        if (head.isInformational() || head.status() == 204 || switches) {
            writer.remove(CONTENT_LENGTH).remove(TRANSFER_ENCODING);
        } else if (head.status() == 205) {
            writer.remove(CONTENT_LENGTH)
                    .remove(TRANSFER_ENCODING)
                    .name(CONTENT_LENGTH)
                    .value(0);
        } else {
            return false;
        }
        return true;
    }

    /** A gateway may copy the field and then add it again. The body is still chunked only once. */
    private static void collapseRepeatedChunked(HeadWriter writer, Fields fields) {
        int first = fields.indexOf(TRANSFER_ENCODING);
        if (first < 0
                || (fields.nextIndexOf(TRANSFER_ENCODING, first) < 0
                        && fields.valueEnd(first) - fields.valueStart(first) <= "chunked".length())) {
            return;
        }
        Matcher repeats = RepeatedChunked.PATTERN.matcher(codings(fields));
        if (repeats.find()) {
            writer.remove(TRANSFER_ENCODING).name(TRANSFER_ENCODING).value(repeats.replaceFirst("$1"));
        }
    }

    private static void declareResponseFraming(HeadWriter writer, long length, boolean chunksUnderstood) {
        ResponseHead head = writer.response();
        if (!chunksUnderstood && head.fields().contains(TRANSFER_ENCODING)) {
            withdrawChunked(writer, head.fields());
        }
        if (declaresFraming(head)
                || head.status() == 304
                || (head.isBodiless() && (length == 0 || length == ARRIVED_UNFRAMED))) {
            return;
        }
        if (length >= 0) {
            writer.name(CONTENT_LENGTH).value(length);
        } else if (chunksUnderstood && (length == CHUNKS_WANTED || !head.saysClose())) {
            writer.name(TRANSFER_ENCODING).value("chunked");
        }
    }

    /** Chunking is ours to leave out, but any other coding has been applied to the body already. */
    private static void withdrawChunked(HeadWriter writer, Fields fields) {
        if (!fields.getAll(TRANSFER_ENCODING.fieldName()).stream().allMatch("chunked"::equalsIgnoreCase)) {
            throw new LocalProtocolException(Violation.INVALID_TRANSFER_ENCODING, "HTTP/1.0 has no transfer codings");
        }
        writer.remove(TRANSFER_ENCODING).remove(CONTENT_LENGTH);
    }

    private static void startBody(BodyEncoder body, long declared, long actual) {
        body.start(declared);
        if (actual >= 0 && actual != declared) {
            // Found now, a wrong length is refused while nothing has been sent.
            body.account(actual, true);
        }
    }

    private static boolean declaresFraming(Head head) {
        return head.fields().contains(CONTENT_LENGTH) || head.fields().contains(TRANSFER_ENCODING);
    }
}
