package dev.tautwire.handler.caller;

import static dev.tautwire.netty.internal.headers.StockNames.FORWARDED;
import static dev.tautwire.netty.internal.headers.StockNames.X_FORWARDED_FOR;
import static dev.tautwire.netty.internal.headers.StockNames.X_FORWARDED_HOST;
import static dev.tautwire.netty.internal.headers.StockNames.X_FORWARDED_PROTO;
import static java.util.Objects.requireNonNull;

import dev.tautwire.wire.internal.HeadAccess;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.util.AsciiString;
import java.net.InetAddress;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the caller in the forwarded fields of a request from a trusted peer. It is immutable, needs no channel, makes
 * no DNS look-up, and throws for no input.
 *
 * <p>Hops are read from the right, and the first that is not trusted is the client. If a hop's address is hidden or
 * malformed, the trusted hop to its right counts as the client. Scheme and host are those of the client's hop. If they
 * are missing or malformed there, the next hop to the right supplies them.
 */
public final class ForwardedParser {

    private final TrustedProxies proxies;
    private final ForwardedFields fields;

    /** Reads this kind of fields, and walks past these proxies. */
    public ForwardedParser(TrustedProxies proxies, ForwardedFields fields) {
        this.proxies = requireNonNull(proxies, "proxies");
        this.fields = requireNonNull(fields, "fields");
    }

    /**
     * Returns the caller that the fields name.
     *
     * @param peer a peer that is known to be trusted; it supplies whatever the fields leave out
     */
    public Caller resolve(Caller peer, HttpHeaders headers) {
        return fields == ForwardedFields.FORWARDED ? fromForwarded(peer, headers) : fromXForwarded(peer, headers);
    }

    TrustedProxies proxies() {
        return proxies;
    }

    private Caller fromXForwarded(Caller peer, HttpHeaders headers) {
        ReversedList nodes = list(headers, X_FORWARDED_FOR);
        ReversedList schemes = list(headers, X_FORWARDED_PROTO);
        ReversedList hosts = list(headers, X_FORWARDED_HOST);
        Caller caller = peer;
        String node = nodes.next();
        do {
            InetAddress hop = address(node);
            caller = further(caller, hop, schemes.next(), hosts.next());
            node = isTrusted(hop) ? nodes.next() : null;
        } while (node != null);
        return caller;
    }

    private Caller fromForwarded(Caller peer, HttpHeaders headers) {
        Caller caller = peer;
        ReversedList elements = list(headers, FORWARDED);
        for (String element = elements.next(); element != null; ) {
            Map<String, String> parameters = ForwardedElement.parameters(element);
            InetAddress hop = address(parameters.get("for"));
            caller = further(caller, hop, parameters.get("proto"), parameters.get("host"));
            element = isTrusted(hop) ? elements.next() : null;
        }
        return caller;
    }

    private boolean isTrusted(@Nullable InetAddress hop) {
        return hop != null && proxies.contains(hop);
    }

    /** The caller one hop further from this server. A missing or malformed value is taken from the nearer hop. */
    private static Caller further(
            Caller nearer, @Nullable InetAddress address, @Nullable String scheme, @Nullable String host) {
        return new Caller(address == null ? nearer.address() : address, schemeOr(scheme, nearer), hostOr(host, nearer));
    }

    private static ReversedList list(HttpHeaders headers, AsciiString name) {
        return new ReversedList(headers.contains(name) ? headers.getAll(name) : List.of());
    }

    private static @Nullable InetAddress address(@Nullable String node) {
        return node == null ? null : Addresses.ofNode(node);
    }

    /** Some proxies name the WebSocket scheme on an upgrade request. */
    private static String schemeOr(@Nullable String scheme, Caller nearer) {
        return switch (scheme == null ? "" : scheme.toLowerCase(Locale.ROOT)) {
            case "https", "wss" -> "https";
            case "http", "ws" -> "http";
            default -> nearer.scheme();
        };
    }

    private static @Nullable String hostOr(@Nullable String host, Caller nearer) {
        return host != null && HeadAccess.get().isValidHost(host) ? host : nearer.host();
    }
}
