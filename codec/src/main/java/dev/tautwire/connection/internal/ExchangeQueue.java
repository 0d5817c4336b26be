package dev.tautwire.connection.internal;

import dev.tautwire.wire.Role;

/** The unfinished exchanges of a connection, oldest first. They are reused, so a request allocates none. */
public final class ExchangeQueue {
    private final Role role;
    private Exchange[] ring;
    private int start;
    private int size;

    public ExchangeQueue(Role role) {
        this.role = role;
        this.ring = new Exchange[] {new Exchange(role)};
    }

    public int size() {
        return size;
    }

    public boolean isEmpty() {
        return size == 0;
    }

    /** The exchange whose response comes next. The queue must not be empty. */
    public Exchange first() {
        return ring[start];
    }

    /** The exchange of the latest request. The queue must not be empty. */
    public Exchange last() {
        return at(size - 1);
    }

    /** Appends an exchange that has not begun. */
    public Exchange add() {
        if (size == ring.length) {
            grow();
        }
        Exchange exchange = at(size++);
        exchange.reset();
        return exchange;
    }

    public void removeFirst() {
        first().request = null;
        start = (start + 1) & (ring.length - 1);
        size--;
    }

    /** The queue must hold at least two. The result is valid until the next {@link #add}. */
    public Exchange removeSecond() {
        int second = (start + 1) & (ring.length - 1);
        Exchange removed = ring[second];
        ring[second] = ring[start];
        ring[start] = removed;
        removeFirst();
        return removed;
    }

    /** Puts an exchange that has not begun in the place of the first. */
    public Exchange renewFirst() {
        first().reset();
        return first();
    }

    public void removeLast() {
        size--;
    }

    public void clear() {
        size = 0;
    }

    private Exchange at(int position) {
        // Read once, since a connection's phase may be asked for from another thread.
        Exchange[] slots = ring;
        return slots[(start + position) & (slots.length - 1)];
    }

    private void grow() {
        Exchange[] grown = new Exchange[ring.length * 2];
        for (int position = 0; position < grown.length; position++) {
            grown[position] = position < size ? at(position) : new Exchange(role);
        }
        ring = grown;
        start = 0;
    }
}
