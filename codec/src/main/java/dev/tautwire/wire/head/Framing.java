package dev.tautwire.wire.head;

import static dev.tautwire.wire.head.KnownField.CONTENT_LENGTH;
import static dev.tautwire.wire.head.KnownField.TRANSFER_ENCODING;

import dev.tautwire.scan.ByteClass;
import dev.tautwire.scan.Words;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.head.TransferCodings.Coding;
import dev.tautwire.wire.internal.Tolerance;

/**
 * Decides where a body ends, for every head that is parsed or written. RFC 9112 section 6.3. A line that a leniency
 * overrules is dropped from the fields, so that nobody downstream can read the message another way.
 */
final class Framing {
    private final Fields fields;
    private final Tolerance tolerance;
    private final TransferCodings codings = new TransferCodings();

    Framing(Fields fields, Tolerance tolerance) {
        this.fields = fields;
        this.tolerance = tolerance;
    }

    /** Sets the body length of a head over these fields. */
    void decide(Head head) {
        head.framingWasAmbiguous = false;
        if (head instanceof ResponseHead response && response.isBodiless()) {
            head.bodyLength = 0;
        } else if (fields.contains(TRANSFER_ENCODING) && !dropsIdentity(head)) {
            head.bodyLength = fromCodings(head);
        } else if (fields.contains(CONTENT_LENGTH)) {
            head.bodyLength = fromContentLength();
        } else {
            head.bodyLength = head instanceof RequestHead ? 0 : Head.UNTIL_CLOSE;
        }
        // RFC 9110 section 9.3.6: such a body could be taken for the start of the tunnel.
        if (head.bodyLength != 0 && head instanceof RequestHead request && request.isConnect()) {
            throw tolerance.fault(Violation.UNEXPECTED_BODY, request.methodStart);
        }
    }

    /** RFC 2616 had this name for no coding at all. */
    private boolean dropsIdentity(Head head) {
        if (!(head instanceof ResponseHead) || fields.isRepeated(TRANSFER_ENCODING)) {
            return false;
        }
        int index = fields.indexOf(TRANSFER_ENCODING);
        boolean drops = ByteClass.equalsIgnoreCase(
                        fields.bytes, fields.valueStartAt(index), fields.valueEndAt(index), "identity")
                && tolerance.tryUse(Leniency.IDENTITY_TRANSFER_CODING);
        if (drops) {
            fields.remove(TRANSFER_ENCODING, 0);
        }
        return drops;
    }

    private long fromCodings(Head head) {
        if (fields.contains(CONTENT_LENGTH)) {
            tolerance.require(
                    Leniency.TRANSFER_ENCODING_WITH_CONTENT_LENGTH,
                    Violation.AMBIGUOUS_FRAMING,
                    offsetOf(CONTENT_LENGTH));
            fields.remove(CONTENT_LENGTH, 0);
            head.framingWasAmbiguous = true;
        }
        codings.reset(fields);
        // RFC 9112 section 6.1: an HTTP/1.0 hop would have passed the field on without honouring it. So might one that
        // read an irregular version as 1.0.
        if (head.minorVersion == 0
                || head.irregularVersion != Head.REGULAR
                || !codings.previous()
                || codings.coding() == Coding.MALFORMED) {
            throw invalidCodings();
        }
        boolean chunked = codings.coding() == Coding.CHUNKED;
        if (!chunked && head instanceof RequestHead) {
            throw invalidCodings();
        }
        if (hasEarlierCodings() || !chunked) {
            tolerance.require(
                    Leniency.UNDECODED_TRANSFER_CODINGS,
                    Violation.UNSUPPORTED_TRANSFER_CODING,
                    offsetOf(TRANSFER_ENCODING));
        }
        return chunked ? Head.CHUNKED : Head.UNTIL_CLOSE;
    }

    private boolean hasEarlierCodings() {
        boolean any = false;
        while (codings.previous()) {
            Coding coding = codings.coding();
            if (coding == Coding.CHUNKED || coding == Coding.MALFORMED) {
                throw invalidCodings();
            }
            any = true;
        }
        return any;
    }

    private RemoteProtocolException invalidCodings() {
        return tolerance.fault(Violation.INVALID_TRANSFER_ENCODING, offsetOf(TRANSFER_ENCODING));
    }

    private long fromContentLength() {
        int first = fields.indexOf(CONTENT_LENGTH);
        int start = fields.valueStartAt(first);
        int end = fields.valueEndAt(first);
        long length = ByteClass.decimal(fields.bytes, start, end);
        return length >= 0 && !fields.isRepeated(CONTENT_LENGTH) ? length : fromRepeatedLength(first, start, end);
    }

    /** Anything but one number on one line. */
    private long fromRepeatedLength(int first, int start, int end) {
        int firstEnd = ByteClass.trimBlanks(fields.bytes, start, Words.indexOf(fields.bytes, start, end, ','));
        long length = decimal(first, start, firstEnd);
        if (firstEnd < end || fields.isRepeated(CONTENT_LENGTH)) {
            for (int index = first; index >= 0; index = fields.nextIndexOf(CONTENT_LENGTH, index)) {
                requireEqual(index, length);
            }
            tolerance.require(
                    Leniency.REPEATED_CONTENT_LENGTH, Violation.REPEATED_CONTENT_LENGTH, fields.offsetOf(first));
            fields.setValue(first, start, firstEnd);
            fields.remove(CONTENT_LENGTH, first + 1);
        }
        return length;
    }

    private void requireEqual(int index, long length) {
        int end = fields.valueEndAt(index);
        for (int start = fields.valueStartAt(index); start <= end; ) {
            int comma = Words.indexOf(fields.bytes, start, end, ',');
            int first = ByteClass.skipBlanks(fields.bytes, start, comma);
            if (decimal(index, first, ByteClass.trimBlanks(fields.bytes, first, comma)) != length) {
                throw tolerance.fault(Violation.REPEATED_CONTENT_LENGTH, fields.offsetOf(index));
            }
            start = comma + 1;
        }
    }

    private long decimal(int index, int start, int end) {
        long value = ByteClass.decimal(fields.bytes, start, end);
        if (value < 0) {
            throw tolerance.fault(Violation.INVALID_CONTENT_LENGTH, fields.offsetOf(index));
        }
        return value;
    }

    private int offsetOf(KnownField field) {
        return fields.offsetOf(fields.indexOf(field));
    }
}
