package dev.tautwire.handler.caller;

import dev.tautwire.scan.ByteClass;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.UnknownHostException;
import org.jspecify.annotations.Nullable;

/** Reads IP addresses from text, never by DNS. An IPv4-mapped address becomes IPv4, as it does on a socket. */
final class Addresses {
    private Addresses() {}

    /** The address that the text spells, or null. */
    static @Nullable InetAddress ofLiteral(String text) {
        byte[] bytes = NetUtil.createByteArrayFromIpAddressString(text);
        try {
            return bytes == null ? null : InetAddress.getByAddress(bytes);
        } catch (UnknownHostException wrongLength) {
            return null;
        }
    }

    /** The address of a hop, which may have a port (RFC 7239 section 6); null if it is hidden or malformed. */
    static @Nullable InetAddress ofNode(String node) {
        int colon = node.lastIndexOf(':');
        boolean hasPort = colon > 0 && (node.charAt(colon - 1) == ']' || node.indexOf(':') == colon);
        if (!hasPort) {
            return ofLiteral(node);
        }
        return isPort(node.substring(colon + 1)) ? ofLiteral(node.substring(0, colon)) : null;
    }

    static boolean isNumber(String text, int maxDigits) {
        return !text.isEmpty() && text.length() <= maxDigits && text.chars().allMatch(ByteClass::isDigit);
    }

    private static boolean isPort(String text) {
        return text.startsWith("_") || isNumber(text, 5);
    }
}
