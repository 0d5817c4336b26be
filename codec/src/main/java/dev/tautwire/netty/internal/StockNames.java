package dev.tautwire.netty.internal;

import dev.tautwire.wire.head.KnownField;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.util.AsciiString;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the {@link KnownField} of a name. The constants that handlers ask for most are found by identity. */
final class StockNames {
    private static final int MASK = 255;
    private static final @Nullable AsciiString[] NAMES = new AsciiString[MASK + 1];
    private static final @Nullable KnownField[] FIELDS = new KnownField[MASK + 1];

    static {
        // On a collision the later name wins, and the other is found by its spelling.
        for (AsciiString name : List.of(
                HttpHeaderNames.ACCEPT,
                HttpHeaderNames.AUTHORIZATION,
                HttpHeaderNames.COOKIE,
                HttpHeaderNames.ORIGIN,
                HttpHeaderNames.USER_AGENT,
                HttpHeaderNames.CONTENT_ENCODING,
                HttpHeaderNames.ACCEPT_ENCODING,
                HttpHeaderNames.CONTENT_TYPE,
                HttpHeaderNames.UPGRADE,
                HttpHeaderNames.EXPECT,
                HttpHeaderNames.HOST,
                HttpHeaderNames.TRANSFER_ENCODING,
                HttpHeaderNames.CONTENT_LENGTH,
                HttpHeaderNames.CONNECTION)) {
            NAMES[name.hashCode() & MASK] = name;
            FIELDS[name.hashCode() & MASK] = KnownField.of(name);
        }
    }

    private StockNames() {}

    @SuppressWarnings("ReferenceEquality") // The point: any other instance is compared by its bytes.
    static @Nullable KnownField known(CharSequence name) {
        if (!(name instanceof AsciiString ascii)) {
            return KnownField.of(name);
        }
        int slot = ascii.hashCode() & MASK;
        return NAMES[slot] == ascii
                ? FIELDS[slot]
                : KnownField.of(ascii.array(), ascii.arrayOffset(), ascii.arrayOffset() + ascii.length());
    }
}
