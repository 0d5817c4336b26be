package dev.tautwire.handler.caller;

import io.netty.handler.ipfilter.IpFilterRuleType;
import io.netty.handler.ipfilter.IpSubnetFilterRule;
import java.net.InetAddress;
import java.net.InetSocketAddress;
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
    private final IpSubnetFilterRule[] blocks;
    private final boolean unixSockets;

    private TrustedProxies(List<String> entries) {
        this.entries = entries;
        this.unixSockets = entries.contains(UNIX);
        this.blocks = entries.stream()
                .filter(entry -> !entry.equals(UNIX))
                .map(TrustedProxies::block)
                .toArray(IpSubnetFilterRule[]::new);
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
        InetSocketAddress candidate = new InetSocketAddress(address, 0);
        for (IpSubnetFilterRule block : blocks) {
            if (block.matches(candidate)) {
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

    private static IpSubnetFilterRule block(String entry) {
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
        return new IpSubnetFilterRule(network, Integer.parseInt(prefix), IpFilterRuleType.ACCEPT);
    }
}
