package dev.tautwire.wire.head;

import dev.tautwire.scan.Words;
import java.util.stream.Stream;

/**
 * Copies runs of lines that were checked where they were stored into a head that is being written. Only the lines that
 * decide how the message is sent are entered in that head's table; the rest are just text.
 */
final class CopiedLines {
    private static final long LISTED = Stream.of(
                    KnownField.CONTENT_LENGTH,
                    KnownField.TRANSFER_ENCODING,
                    KnownField.CONNECTION,
                    KnownField.UPGRADE,
                    KnownField.EXPECT,
                    KnownField.HOST,
                    KnownField.DATE)
            .mapToLong(KnownField::bit)
            .sum();

    private CopiedLines() {}

    static boolean isListed(int id) {
        return id != KnownNames.UNKNOWN && (LISTED & (1L << id)) != 0;
    }

    /** Appends the lines of the source from one index up to another. */
    static void append(Fields source, int from, int to, TextBuffer text, Fields target) {
        int start = source.nameStartAt(from);
        int shift = text.length - start;
        text.appendLine(source.bytes, start, source.valueEndAt(to - 1));
        target.pointAt(text.bytes, 0);
        target.irregular = true;
        for (long names = source.present & LISTED; names != 0; names &= names - 1) {
            int id = Long.numberOfTrailingZeros(names);
            for (int line = source.firstLine(id); line >= 0 && line < to; line = source.nextLine(id, line)) {
                if (line >= from) {
                    target.addMoved(id, source, line, shift);
                }
            }
        }
    }

    /** Cuts out of the text what the table has dropped. Each line moves left or stays, so none is overwritten unread. */
    static void closeGaps(TextBuffer text, int fieldsStart, Fields fields) {
        byte[] bytes = text.bytes;
        int end = text.length;
        text.length = fieldsStart;
        for (int line = fieldsStart; line < end; ) {
            int lineEnd = Words.indexOf(bytes, line, end, '\r');
            int keptEnd = keptEnd(fields, line, lineEnd);
            if (keptEnd > line) {
                text.appendLine(bytes, line, keptEnd);
            }
            line = lineEnd + 2;
        }
    }

    private static int keptEnd(Fields fields, int line, int lineEnd) {
        int id = KnownNames.identify(fields.bytes, line, Words.indexOf(fields.bytes, line, lineEnd, ':') - line);
        if (!isListed(id)) {
            return lineEnd;
        }
        for (int index = 0; index < fields.size; index++) {
            if (fields.nameStartAt(index) == line) {
                return fields.valueEndAt(index);
            }
        }
        return line;
    }
}
