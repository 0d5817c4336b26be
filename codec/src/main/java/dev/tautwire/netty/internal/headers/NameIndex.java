package dev.tautwire.netty.internal.headers;

import dev.tautwire.scan.ByteClass;
import dev.tautwire.wire.head.Fields;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The lines of each name. A {@link HashMap} of strings stays quick even if a peer makes them collide. */
final class NameIndex {
    private final Map<String, Integer> first = new HashMap<>();
    private final Map<String, Integer> last = new HashMap<>();
    private final List<Integer> next = new ArrayList<>();

    /**
     * The next line with this name after one that has it, or the first after -1; or -1. The fields may have gained lines
     * since the last call. Synchronized, since threads that only read the same headers all extend this index.
     */
    synchronized int next(Fields fields, CharSequence name, int after) {
        while (next.size() < fields.size()) {
            add(key(fields.name(next.size())));
        }
        return after < 0 ? first.getOrDefault(key(name), -1) : next.get(after);
    }

    private void add(String key) {
        Integer line = next.size();
        next.add(-1);
        Integer previous = last.put(key, line);
        if (previous == null) {
            first.put(key, line);
        } else {
            next.set(previous, line);
        }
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
