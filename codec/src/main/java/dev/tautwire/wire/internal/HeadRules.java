package dev.tautwire.wire.internal;

import dev.tautwire.wire.ByteSource;
import dev.tautwire.wire.head.KnownField;
import dev.tautwire.wire.head.RequestHead;

/** Questions about heads that the parsers and the connections both ask. */
public final class HeadRules {
    private HeadRules() {}

    /** Whether an HTTP/1.0 request asks for WebSocket, against RFC 6455 section 4.1. */
    public static boolean isWebSocketInHttp10(RequestHead head) {
        return head.minorVersion() == 0 && head.fields().hasToken(KnownField.UPGRADE, "websocket");
    }

    /** Whether a range has more in it than the line ends that some peers send between messages. */
    public static <T> boolean holdsMessage(ByteSource<T> source, T buffer, int from, int to) {
        for (int index = from; index < to; index++) {
            byte b = source.get(buffer, index);
            if (b != '\r' && b != '\n') {
                return true;
            }
        }
        return false;
    }
}
