package dev.tautwire.handler.caller;

import dev.tautwire.scan.ByteClass;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.util.AsciiString;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** The id that {@link RequestIdHandler} gives a request, for correlating log lines. Do not use it as a secret. */
public final class RequestId {
    /** The field that carries it, in the request and in the response. */
    public static final AsciiString FIELD = AsciiString.cached("x-request-id");

    private static final int MAX_LENGTH = 128;
    private static final int DIGITS_IN_LONG = 16;
    private static final byte[] DIGITS = "0123456789abcdef".getBytes(StandardCharsets.US_ASCII);

    private RequestId() {}

    /** The id of a message. If it has not passed the handler, this is whatever the sender wrote, or null. */
    public static @Nullable String of(HttpMessage message) {
        return message.headers().get(FIELD);
    }

    static AsciiString generate() {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        long first = random.nextLong();
        long second = random.nextLong();
        byte[] id = new byte[2 * DIGITS_IN_LONG];
        for (int i = 0; i < DIGITS_IN_LONG; i++) {
            id[i] = DIGITS[(int) (first >>> (4 * i)) & 0xF];
            id[i + DIGITS_IN_LONG] = DIGITS[(int) (second >>> (4 * i)) & 0xF];
        }
        return new AsciiString(id, false);
    }

    /** Admits hex, UUIDs, base64 and HAProxy's customary format, and nothing that a log would have to escape. */
    static boolean isWellFormed(String id) {
        for (int i = 0; i < id.length(); i++) {
            char c = id.charAt(i);
            if (!ByteClass.isDigit(c) && !ByteClass.isLetter(c) && "-_.:+/=".indexOf(c) < 0) {
                return false;
            }
        }
        return !id.isEmpty() && id.length() <= MAX_LENGTH;
    }
}
