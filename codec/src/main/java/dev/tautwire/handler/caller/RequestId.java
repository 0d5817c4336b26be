package dev.tautwire.handler.caller;

import dev.tautwire.netty.internal.headers.StockNames;
import dev.tautwire.scan.ByteClass;
import dev.tautwire.scan.Words;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.util.AsciiString;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** The id that {@link RequestIdHandler} gives a request, for correlating log lines. Do not use it as a secret. */
public final class RequestId {
    /** The field that carries it, in the request and in the response. */
    public static final AsciiString FIELD = StockNames.X_REQUEST_ID;

    private static final int MAX_LENGTH = 128;
    private static final int GENERATED_LENGTH = 32;

    private RequestId() {}

    /** The id of a message. If it has not passed the handler, this is whatever the sender wrote, or null. */
    public static @Nullable String of(HttpMessage message) {
        return message.headers().get(FIELD);
    }

    /** A String, since headers copy one in bulk, and an {@link AsciiString} by the character. */
    static String generate() {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        byte[] id = new byte[GENERATED_LENGTH];
        for (int index = 0; index < GENERATED_LENGTH; index += Long.BYTES) {
            Words.put(id, index, hexDigits(random.nextLong()));
        }
        return ByteClass.latin1(id, 0, GENERATED_LENGTH);
    }

    /** Turns the low four bits of each byte into a digit. Adding 6 carries into the fifth bit for those over 9. */
    private static long hexDigits(long bits) {
        long values = bits & (0xF * Words.ONES);
        long letters = ((values + 6 * Words.ONES) >>> 4) & Words.ONES;
        return values + '0' * Words.ONES + letters * ('a' - '0' - 10);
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
