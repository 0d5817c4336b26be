package dev.tautwire.handler.caller;

import java.net.InetAddress;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;

/**
 * The proxies whose forwarded headers, request ids and PROXY headers are believed. Immutable. An entry is one of:
 *
 * <ul>
 *   <li>a CIDR block, such as {@code 10.0.0.0/8} or {@code fd00::/8};
 *   <li>one address, such as {@code 127.0.0.1};
 *   <li>{@code unix}, for every peer on a Unix domain socket, whose file permissions then say who may connect.
 * </ul>
 */
public final class TrustedProxies {
    private static final String UNIX = "unix";
    private static final TrustedProxies NONE = new TrustedProxies(List.of());

    private final List<String> entries;
    private final Block[] blocks;
    private final boolean unixSockets;

    private TrustedProxies(List<String> entries) {
        this.entries = entries;
        this.unixSockets = entries.contains(UNIX);
        this.blocks = entries.stream()
                .filter(entry -> !entry.equals(UNIX))
                .map(TrustedProxies::block)
                .toArray(Block[]::new);
    }

    /** Trusts nobody. */
    public static TrustedProxies none() {
        return NONE;
    }

    /**
     * Trusts these entries.
     *
     * @throws IllegalArgumentException if one is malformed, or is a host name
     */
    public static TrustedProxies of(String... entries) {
        return of(Arrays.asList(entries));
    }

    /** As {@link #of(String...)}. */
    public static TrustedProxies of(Collection<String> entries) {
        return new TrustedProxies(entries.stream().map(String::strip).toList());
    }

    /** As {@link #of(String...)}, from a list with commas between its entries. A blank list trusts nobody. */
    public static TrustedProxies parse(String list) {
        return list.isBlank() ? NONE : of(list.split(",", -1));
    }

    /** Whether the address is in one of the blocks. */
    public boolean contains(InetAddress address) {
        byte[] candidate = address.getAddress();
        for (Block block : blocks) {
            if (block.contains(candidate)) {
                return true;
            }
        }
        return false;
    }

    /** Whether peers on Unix domain sockets are trusted. */
    public boolean containsUnixSockets() {
        return unixSockets;
    }

    /** Whether any IP address is trusted. */
    public boolean containsAddresses() {
        return blocks.length > 0;
    }

    /** The entries, as {@link #parse} takes them. */
    @Override
    public String toString() {
        return String.join(",", entries);
    }

    private static Block block(String entry) {
        int slash = entry.indexOf('/');
        InetAddress network = Addresses.ofLiteral(slash < 0 ? entry : entry.substring(0, slash));
        if (network == null) {
            throw new IllegalArgumentException(
                    "a trusted proxy must be an IP address, a CIDR block or \"unix\": \"" + entry + '"');
        }
        int bits = network.getAddress().length * Byte.SIZE;
        String prefix = slash < 0 ? Integer.toString(bits) : entry.substring(slash + 1);
        if (!Addresses.isNumber(prefix, 3) || Integer.parseInt(prefix) > bits) {
            throw new IllegalArgumentException("the prefix length must be from 0 to " + bits + ": \"" + entry + '"');
        }
        return new Block(network.getAddress(), Integer.parseInt(prefix));
    }

    /** Netty has a rule for this, but in 4.1.110 it lets outsiders into an IPv6 block. */
    private static final class Block {
        private final byte[] network;
        private final int prefixLength;

        Block(byte[] network, int prefixLength) {
            this.network = network;
            this.prefixLength = prefixLength;
        }

        boolean contains(byte[] address) {
            if (address.length != network.length) {
                return false;
            }
            int index = Arrays.mismatch(network, address);
            if (index < 0) {
                return true;
            }
            int differingBits = (network[index] ^ address[index]) & 0xFF;
            int equalBits = index * Byte.SIZE + Integer.numberOfLeadingZeros(differingBits << 24);
            return equalBits >= prefixLength;
        }
    }
}
