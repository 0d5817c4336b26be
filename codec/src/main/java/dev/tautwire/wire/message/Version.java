package dev.tautwire.wire.message;

import dev.tautwire.wire.head.Head;

/** The protocol version of a message. */
public enum Version {
    HTTP_1_0(0),
    /** Also any later minor version, RFC 9110 section 2.5. */
    HTTP_1_1(1);

    private final int minor;

    Version(int minor) {
        this.minor = minor;
    }

    /** The version of a head. */
    public static Version of(Head head) {
        return head.minorVersion() == 0 ? HTTP_1_0 : HTTP_1_1;
    }

    /** The digit after {@code HTTP/1.} */
    public int minor() {
        return minor;
    }
}
