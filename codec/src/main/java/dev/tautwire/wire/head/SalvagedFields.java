package dev.tautwire.wire.head;

import dev.tautwire.scan.ByteClass;
import dev.tautwire.scan.Scanners;
import dev.tautwire.scan.Words;
import dev.tautwire.wire.Http1Config;

/**
 * Finds the well-formed field lines in a head that was refused, before and after its fault, so that a log can say whose
 * request it was. It decides nothing about the message, and visits each byte a fixed number of times.
 *
 * <p>A proxy writes its forwarded fields after those that the client sent. If the proxy's line were lost, the client's
 * would be believed in its place. So they are all left out unless it is certain that none was lost.
 */
final class SalvagedFields {
    private static final String[] FORWARDED_PREFIXES = {"Forwarded", "X-Forwarded-", "X-Real-IP"};

    private final byte[] bytes;
    private final Fields found = new Fields();

    // The current line, without its line end.
    private int start;
    private int end;
    private int next;

    private boolean forwardedInDoubt;

    private SalvagedFields(byte[] bytes) {
        this.bytes = bytes;
        found.pointAt(bytes, 0);
    }

    /** The bytes begin where the head does. They may stop short of its end, or go past it. */
    static Fields of(byte[] bytes, Http1Config config) {
        SalvagedFields salvage = new SalvagedFields(bytes);
        boolean whole = salvage.skipToFields(config) && salvage.readFields(config);
        return salvage.result(whole && !salvage.forwardedInDoubt);
    }

    /** A start line that is too long takes its excess from the room for fields. */
    private boolean skipToFields(Http1Config config) {
        for (int emptyLines = 0; emptyLines <= config.maxEmptyLines(); emptyLines++) {
            if (!nextLine((long) config.maxStartLineLength() + config.maxFieldSectionSize())) {
                return false;
            }
            if (start < end) {
                dropLine();
                return true;
            }
        }
        return false;
    }

    /** Returns whether the empty line came within the size limit. Too many fields still say whose they are. */
    private boolean readFields(Http1Config config) {
        int room = config.maxFieldSectionSize() - Math.max(0, end - start - config.maxStartLineLength());
        for (; nextLine(room); room -= end - start) {
            if (start == end) {
                return true;
            }

            int colon = ByteClass.skipToken(bytes, start, end);
            boolean folded = next < bytes.length && ByteClass.isBlank(bytes[next]);
            if (colon == start || bytes[colon] != ':' || folded || hasControlByte(colon)) {
                dropLine();
            } else {
                int value = ByteClass.skipBlanks(bytes, colon + 1, end);
                int id = KnownNames.identify(bytes, start, colon - start);
                found.add(id, start, colon, value, ByteClass.trimBlanks(bytes, value, end));
            }
        }
        return false;
    }

    private boolean hasControlByte(int from) {
        return Scanners.WORD.skipFieldContent(bytes, from, end) < end;
    }

    /** Moves to the next line, and returns whether all of it is there and it is no longer than this. */
    private boolean nextLine(long longest) {
        start = next;
        int limit = (int) Math.min(bytes.length, start + longest + 2);
        int lineFeed = Words.indexOf(bytes, start, limit, '\n');
        end = lineFeed > start && bytes[lineFeed - 1] == '\r' ? lineFeed - 1 : lineFeed;
        next = lineFeed + 1;
        // At a bare LF or CR, the proxy may have seen other lines than these.
        forwardedInDoubt |= end == lineFeed || Words.indexOf(bytes, start, end, '\r') < end;
        return lineFeed < limit && end - start <= longest;
    }

    private void dropLine() {
        int name = start;
        while (name < end && !ByteClass.isLetter(bytes[name])) {
            name++;
        }
        forwardedInDoubt |= isForwarded(name, end);
    }

    private boolean isForwarded(int from, int to) {
        for (String prefix : FORWARDED_PREFIXES) {
            if (ByteClass.equalsIgnoreCase(bytes, from, Math.min(to, from + prefix.length()), prefix)) {
                return true;
            }
        }
        return false;
    }

    private Fields result(boolean withForwarded) {
        Fields kept = new Fields();
        kept.pointAt(bytes, 0);
        // The lines that were dropped still lie between these, so the text must never be sent by a copy.
        kept.irregular = true;
        for (int index = 0; index < found.size; index++) {
            if (withForwarded || !isForwarded(found.nameStartAt(index), found.nameEndAt(index))) {
                kept.addMoved(found.idAt(index), found, index, 0);
            }
        }
        return kept.copy();
    }
}
