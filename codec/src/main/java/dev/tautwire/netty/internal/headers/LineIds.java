package dev.tautwire.netty.internal.headers;

import java.util.Arrays;

/**
 * Numbers lines in the order in which they came. A line's index falls when removed lines before it are dropped, but its
 * id stays, so a view can find it again and needs no record of the edits in between.
 */
final class LineIds {
    static final LineIds NONE_DROPPED = new LineIds(new long[0], 0);

    /** The ids of the lines that outlasted the latest drop. Newer lines follow them. */
    private final long[] kept;

    private final long dropped;

    LineIds(long[] kept, long dropped) {
        this.kept = kept;
        this.dropped = dropped;
    }

    long idOf(int index) {
        return index < kept.length ? kept[index] : index + dropped;
    }

    /** The index of this line or, if it was dropped, of the nearest line before it; or -1. */
    int atOrBefore(long id) {
        if (id - dropped >= kept.length) {
            return (int) (id - dropped);
        }
        int found = Arrays.binarySearch(kept, id);
        return found >= 0 ? found : -found - 2;
    }

    /** The index of this line, or -1 if it was dropped. */
    int indexOf(long id) {
        int index = atOrBefore(id);
        return index >= 0 && idOf(index) == id ? index : -1;
    }
}
