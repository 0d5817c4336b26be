package dev.tautwire.wire.head;

import dev.tautwire.scan.ByteClass;
import dev.tautwire.scan.Scanners;
import dev.tautwire.scan.Words;

/**
 * The short cut for field lines of the usual shape: a token, a colon, one space, printable ASCII with no blank at
 * either end, and CRLF. It judges nothing: any other line is left for {@link FieldLineParser}.
 */
final class PlainLines {
    private static final int COLON_SPACE = ':' << Byte.SIZE | ' ';

    private PlainLines() {}

    /** Adds whole plain lines until there are {@code maxCount} fields, and returns the index after the last. */
    static int take(Fields fields, int maxCount, byte[] bytes, int from, int to) {
        // In locals, since the JIT reloads every field after a store to the table.
        byte[] table = fields.table;
        int base = fields.base;
        long bias = fields.plainBias();
        int size = fields.size;
        long present = fields.present;
        int lastCount = Math.min(Math.min(maxCount, fields.narrowCapacity()), FieldTable.SATURATED_SLOT);
        int lastEnd = base + Math.min(to - 2 - base, FieldTable.MAX_NARROW_OFFSET);
        int lastLine = Math.min(lastEnd, bytes.length - KnownNames.PREFIX_LENGTH);
        int line = from;
        while (line <= lastLine && size < lastCount) {
            // From the start of the line, so that the processor can go on to the next before the name is known.
            int end = Scanners.ACTIVE.findUnprintable(' ', bytes, line, lastEnd + 1);
            if (end == line || end > lastEnd) {
                break;
            }
            int id = KnownNames.identifyAtStartOf(bytes, line);
            int colon = id == KnownNames.UNKNOWN ? tokenEnd(bytes, line, end) : line + KnownNames.length(id);
            if (!isPlainValue(bytes, colon, end)) {
                break;
            }
            FieldTable.putPlain(table, size, bias, line, colon, end);
            if (id != KnownNames.UNKNOWN) {
                present = fields.noteName(table, present, id, size);
            }
            size++;
            line = end + 2;
        }
        fields.size = size;
        fields.present = present;
        return line;
    }

    /** Where the token ends; or the end of the line if it is empty. */
    private static int tokenEnd(byte[] bytes, int line, int end) {
        int tokenEnd = ByteClass.skipToken(bytes, line, end);
        return tokenEnd == line ? end : tokenEnd;
    }

    /** Two loads see both ends of the value. */
    private static boolean isPlainValue(byte[] bytes, int colon, int end) {
        return colon + 2 < end
                && endsVisibly(Integer.reverseBytes(Words.getInt(bytes, colon)), COLON_SPACE)
                && endsVisibly(Words.getInt(bytes, end - 2), Words.CRLF);
    }

    /** Whether the top two bytes are the delimiter, and the printable byte below them is not a space. */
    private static boolean endsVisibly(int fourBytes, int delimiter) {
        int beside = (fourBytes >>> Byte.SIZE) - (delimiter << Byte.SIZE | '!');
        return beside >= 0 && beside <= '~' - '!';
    }
}
