package dev.tautwire.wire.head;

import dev.tautwire.scan.Words;

/**
 * Copies runs of lines that were checked where they were stored into a head that is being written. Only the lines that
 * decide how the message is sent are entered in that head's table; the rest are just text.
 */
final class CopiedLines {
    private static final long LISTED = KnownField.CONTENT_LENGTH.bit()
            | KnownField.TRANSFER_ENCODING.bit()
            | KnownField.CONNECTION.bit()
            | KnownField.UPGRADE.bit()
            | KnownField.EXPECT.bit()
            | KnownField.HOST.bit()
            | KnownField.DATE.bit();

    /** Marks where a listed line that is kept ends. No line that has been checked holds this byte. */
    private static final char KEPT_END = 0;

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
            int first = source.slot(id);
            if (!source.isOnlyAtSlot(id)) {
                listEach(id, source, Math.max(first, from), to, shift, target);
            } else if (first >= from && first < to) {
                target.addMoved(id, source, first, shift);
            }
        }
    }

    /** Searches this run alone, since scattered removals leave many runs. */
    private static void listEach(int id, Fields source, int from, int to, int shift, Fields target) {
        for (int line = source.searchLines(id, from, to); line >= 0; line = source.searchLines(id, line + 1, to)) {
            target.addMoved(id, source, line, shift);
        }
    }

    /** Cuts out of the text what the table has dropped. Each line moves left or stays, so none is overwritten unread. */
    static void closeGaps(TextBuffer text, int fieldsStart, Fields fields) {
        byte[] bytes = text.bytes;
        // The table is not in the order of the text, so looking each line up in it would take quadratic time.
        for (int index = 0; index < fields.size; index++) {
            if (isListed(fields.idAt(index))) {
                bytes[fields.valueEndAt(index)] = KEPT_END;
            }
        }
        int end = text.length;
        text.length = fieldsStart;
        for (int line = fieldsStart; line < end; ) {
            int lineEnd = Words.indexOf(bytes, line, end, '\n') - 1;
            int keptEnd = keptEnd(bytes, line, lineEnd);
            if (keptEnd > line) {
                text.appendLine(bytes, line, keptEnd);
            }
            line = lineEnd + 2;
        }
    }

    private static int keptEnd(byte[] bytes, int line, int lineEnd) {
        if (!isListed(KnownNames.identify(bytes, line, Words.indexOf(bytes, line, lineEnd, ':') - line))) {
            return lineEnd;
        }
        int mark = Words.indexOf(bytes, line, lineEnd + 1, KEPT_END);
        return mark <= lineEnd ? mark : line;
    }
}
