package dev.tautwire.route;

import java.util.AbstractList;
import java.util.Arrays;
import java.util.Objects;
import java.util.RandomAccess;
import org.jspecify.annotations.Nullable;

/** The segments of a path that needs no decoding. One becomes a String only if it is asked for. Immutable. */
final class PlainSegments extends AbstractList<String> implements RandomAccess {
    private static final int USUAL_SLASHES = 8;

    private final String target;

    /** The index of the slash before each segment, and then that of the path's end. */
    private final int[] bounds;

    private final int size;

    private PlainSegments(String target, int[] bounds, int size) {
        this.target = target;
        this.bounds = bounds;
        this.size = size;
    }

    /** Returns null unless the target is in origin form, and its path is ASCII without escapes. */
    static @Nullable PlainSegments of(String target) {
        if (!target.startsWith("/")) {
            return null;
        }
        int[] bounds = new int[USUAL_SLASHES];
        int size = 1;
        int index = 1;
        for (; index < target.length() && target.charAt(index) != '?'; index++) {
            char c = target.charAt(index);
            if (c == '/') {
                bounds = size + 1 < bounds.length ? bounds : Arrays.copyOf(bounds, 2 * bounds.length);
                bounds[size++] = index;
            } else if (TargetDecoder.needsDecoding(c)) {
                return null;
            }
        }
        bounds[size] = index;
        return new PlainSegments(target, bounds, size);
    }

    @Override
    public String get(int index) {
        Objects.checkIndex(index, size);
        return target.substring(bounds[index] + 1, bounds[index + 1]);
    }

    @Override
    public int size() {
        return size;
    }
}
