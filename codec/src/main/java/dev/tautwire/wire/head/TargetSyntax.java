package dev.tautwire.wire.head;

import dev.tautwire.scan.ByteClass;
import dev.tautwire.scan.Words;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.internal.Tolerance;
import org.jspecify.annotations.Nullable;

/** The rules for what a request is routed by: the form of its target, and Host. RFC 9112 section 3.2. */
final class TargetSyntax {
    private static final int NO_MATCH = -1;

    private TargetSyntax() {}

    static void checkTarget(RequestHead head, Tolerance tolerance) {
        byte[] bytes = head.fields.bytes;
        int start = head.fields.base + head.targetStart;
        int end = head.fields.base + head.targetEnd;
        if (bytes[start] != '/' || head.isConnect()) {
            checkOtherForm(head, tolerance, start, end);
        }
    }

    static TargetForm formOf(byte[] bytes, int start, int end) {
        if (bytes[start] == '/') {
            return TargetForm.ORIGIN;
        }
        if (bytes[start] == '*' && end == start + 1) {
            return TargetForm.ASTERISK;
        }
        return authorityStart(bytes, start, end) == NO_MATCH ? TargetForm.OTHER : TargetForm.ABSOLUTE;
    }

    static void checkHost(RequestHead head, Tolerance tolerance) {
        Violation fault = hostFault(head);
        if (fault == Violation.MISSING_HOST) {
            throw tolerance.fault(fault, head.methodStart);
        }
        if (fault != null) {
            int first = head.fields.indexOf(KnownField.HOST);
            int line = fault == Violation.REPEATED_HOST ? head.fields.nextIndexOf(KnownField.HOST, first) : first;
            throw tolerance.fault(fault, head.fields.offsetOf(line));
        }
    }

    static @Nullable Violation hostFault(RequestHead head) {
        Fields fields = head.fields;
        int index = fields.indexOf(KnownField.HOST);
        if (index < 0) {
            return head.minorVersion > 0 ? Violation.MISSING_HOST : null;
        }
        if (fields.isRepeated(KnownField.HOST)) {
            return Violation.REPEATED_HOST;
        }
        return hostEnd(fields.bytes, fields.valueStartAt(index), fields.valueEndAt(index)) == NO_MATCH
                ? Violation.INVALID_HOST
                : null;
    }

    static boolean isHost(byte[] bytes) {
        return hostEnd(bytes, 0, bytes.length) > 0;
    }

    private static void checkOtherForm(RequestHead head, Tolerance tolerance, int start, int end) {
        byte[] bytes = head.fields.bytes;
        TargetForm form = head.targetForm();
        boolean valid = form == TargetForm.ASTERISK;
        if (form == TargetForm.AUTHORITY) {
            int hostEnd = hostEnd(bytes, start, end);
            valid = hostEnd > start && hostEnd + 1 < end;
        } else if (form == TargetForm.ASTERISK && !head.isOptions()) {
            tolerance.require(Leniency.ASTERISK_WITH_ANY_METHOD, Violation.INVALID_TARGET, head.targetStart);
        } else if (form == TargetForm.ABSOLUTE) {
            int authority = authorityStart(bytes, start, end);
            int host = hostStart(bytes, start, end);
            if (host > authority) {
                // RFC 9110 section 4.2.4: it is used to disguise the host.
                tolerance.require(Leniency.USERINFO_IN_TARGET, Violation.INVALID_TARGET, head.targetStart);
            }
            valid = isUserinfo(bytes, authority, host - 1)
                    && hostEnd(bytes, host, authorityEnd(bytes, host, end)) > host;
        }
        if (!valid) {
            tolerance.require(Leniency.TARGET_IN_NO_FORM, Violation.INVALID_TARGET, head.targetStart);
        }
    }

    /** Where the host of an absolute target begins: after any user information. */
    static int hostStart(byte[] bytes, int start, int end) {
        int authority = authorityStart(bytes, start, end);
        int index = authorityEnd(bytes, authority, end);
        while (index > authority && bytes[index - 1] != '@') {
            index--;
        }
        return index;
    }

    /** RFC 3986 section 3.2.1. */
    private static boolean isUserinfo(byte[] bytes, int start, int end) {
        for (int index = start; index < end; index++) {
            byte b = bytes[index];
            if (!ByteClass.isHost(b) && b != ':' && b != ',' && !isEscape(bytes, index, end)) {
                return false;
            }
        }
        return true;
    }

    /** The index after {@code scheme "://"}. */
    static int authorityStart(byte[] bytes, int start, int end) {
        int index = start;
        while (index < end && ByteClass.isScheme(bytes[index])) {
            index++;
        }
        boolean matches = ByteClass.isLetter(bytes[start])
                && ByteClass.equalsIgnoreCase(bytes, index, Math.min(index + 3, end), "://");
        return matches ? index + 3 : NO_MATCH;
    }

    static int authorityEnd(byte[] bytes, int start, int end) {
        return Words.indexOf(bytes, start, Words.indexOf(bytes, start, end, '/'), '?');
    }

    /** Where the host ends, if the whole range is {@code host [ ":" port ]}. RFC 3986 section 3.2.2. */
    private static int hostEnd(byte[] bytes, int start, int end) {
        int hostEnd = start < end && bytes[start] == '[' ? literalEnd(bytes, start, end) : nameEnd(bytes, start, end);
        if (hostEnd == end || hostEnd == NO_MATCH) {
            return hostEnd;
        }
        int index = hostEnd + 1;
        while (index < end && ByteClass.isDigit(bytes[index])) {
            index++;
        }
        return bytes[hostEnd] == ':' && index == end ? hostEnd : NO_MATCH;
    }

    private static int nameEnd(byte[] bytes, int start, int end) {
        int index = skipUsualHostWords(bytes, start, end);
        while (index < end && (ByteClass.isHost(bytes[index]) || isEscape(bytes, index, end))) {
            index++;
        }
        return index;
    }

    /** Skips lower-case letters, digits, hyphens and dots, which is all that most names have, a word at a time. */
    private static int skipUsualHostWords(byte[] bytes, int start, int end) {
        int index = start;
        int run = Long.BYTES;
        while (run == Long.BYTES && index < end && index <= bytes.length - Long.BYTES) {
            long word = Words.get(bytes, index);
            long usual = Words.markBetween(word, 'a', 'z')
                    | Words.markBetween(word, '0', '9')
                    | Words.markBetween(word, '-', '.');
            run = Words.firstMarked((~usual | word) & Words.HIGH_BITS);
            index += run;
        }
        return Math.min(index, end);
    }

    private static boolean isEscape(byte[] bytes, int index, int end) {
        return bytes[index] == '%'
                && index + 2 < end
                && ByteClass.hexValue(bytes[index + 1]) >= 0
                && ByteClass.hexValue(bytes[index + 2]) >= 0;
    }

    /** Checks the alphabet of an IPv6 literal and its zone; its groups are for whoever resolves it. */
    private static int literalEnd(byte[] bytes, int start, int end) {
        int index = start + 1;
        int colons = 0;
        while (index < end && (ByteClass.hexValue(bytes[index]) >= 0 || bytes[index] == ':' || bytes[index] == '.')) {
            colons += bytes[index++] == ':' ? 1 : 0;
        }
        if (index < end && bytes[index] == '%') {
            index = nameEnd(bytes, index + 1, end);
        }
        return colons >= 2 && index < end && bytes[index] == ']' ? index + 1 : NO_MATCH;
    }
}
