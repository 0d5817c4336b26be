package dev.tautwire.netty.internal.headers;

import dev.tautwire.scan.ByteClass;
import dev.tautwire.wire.head.Fields;
import java.util.HashMap;
import java.util.Map;

/** The lines of each name. A {@link HashMap} of strings stays quick even if a peer makes them collide. */
final class NameIndex {
    private final Map<String, Integer> first;
    private final int[] next;

    NameIndex(Fields fields) {
        first = new HashMap<>(2 * fields.size());
        next = new int[fields.size()];
        for (int index = next.length - 1; index >= 0; index--) {
            Integer later = first.put(key(fields.name(index)), index);
            next[index] = later == null ? -1 : later;
        }
    }

    /** The next line with this name after one that has it, or the first after -1; or -1. */
    int next(CharSequence name, int after) {
        return after < 0 ? first.getOrDefault(key(name), -1) : next[after];
    }

    /** {@link String#toLowerCase} would fold some other letters into ASCII ones. */
    private static String key(CharSequence name) {
        char[] folded = new char[name.length()];
        for (int i = 0; i < folded.length; i++) {
            folded[i] = (char) ByteClass.toLowerCase(name.charAt(i));
        }
        return new String(folded);
    }
}
