package dev.tautwire.netty.internal.headers;

import dev.tautwire.wire.head.Fields;
import dev.tautwire.wire.head.KnownField;
import dev.tautwire.wire.internal.BuiltFields;
import dev.tautwire.wire.internal.SpelledName;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.util.AsciiString;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the {@link KnownField} of a name. The constants that handlers use most are found by identity. */
public final class StockNames {
    // Names that Netty has no constant for.
    public static final AsciiString FORWARDED = AsciiString.cached("forwarded");
    public static final AsciiString X_FORWARDED_FOR = AsciiString.cached("x-forwarded-for");
    public static final AsciiString X_FORWARDED_PROTO = AsciiString.cached("x-forwarded-proto");
    public static final AsciiString X_FORWARDED_HOST = AsciiString.cached("x-forwarded-host");
    public static final AsciiString X_FORWARDED_PORT = AsciiString.cached("x-forwarded-port");
    public static final AsciiString X_REAL_IP = AsciiString.cached("x-real-ip");
    public static final AsciiString X_REQUEST_ID = AsciiString.cached("x-request-id");

    private static final int MASK = 1023;
    private static final @Nullable AsciiString[] NAMES = new AsciiString[MASK + 1];
    private static final @Nullable SpelledName[] SPELLED = new SpelledName[MASK + 1];

    static {
        // On a collision the later name wins, and the other is found by its spelling.
        for (AsciiString name : List.of(
                FORWARDED,
                X_FORWARDED_FOR,
                X_FORWARDED_PROTO,
                X_FORWARDED_HOST,
                X_FORWARDED_PORT,
                X_REAL_IP,
                X_REQUEST_ID,
                HttpHeaderNames.VIA,
                HttpHeaderNames.AGE,
                HttpHeaderNames.EXPIRES,
                HttpHeaderNames.ACCEPT_RANGES,
                HttpHeaderNames.ACCEPT_LANGUAGE,
                HttpHeaderNames.ACCESS_CONTROL_ALLOW_ORIGIN,
                HttpHeaderNames.CONTENT_SECURITY_POLICY,
                HttpHeaderNames.IF_MODIFIED_SINCE,
                HttpHeaderNames.RANGE,
                HttpHeaderNames.TE,
                HttpHeaderNames.TRAILER,
                HttpHeaderNames.IF_RANGE,
                HttpHeaderNames.IF_MATCH,
                HttpHeaderNames.IF_NONE_MATCH,
                HttpHeaderNames.REFERER,
                HttpHeaderNames.ACCEPT,
                HttpHeaderNames.CACHE_CONTROL,
                HttpHeaderNames.DATE,
                HttpHeaderNames.ETAG,
                HttpHeaderNames.LAST_MODIFIED,
                HttpHeaderNames.LOCATION,
                HttpHeaderNames.SERVER,
                HttpHeaderNames.SET_COOKIE,
                HttpHeaderNames.VARY,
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
            SPELLED[name.hashCode() & MASK] = SpelledName.of(name.toString());
        }
    }

    private StockNames() {}

    /** One of those constants, or a string in a usual spelling; null for any other name. */
    @SuppressWarnings("ReferenceEquality")
    public static @Nullable SpelledName spelled(@Nullable CharSequence name) {
        if (name instanceof AsciiString ascii) {
            int slot = ascii.hashCode() & MASK;
            return NAMES[slot] == ascii ? SPELLED[slot] : null;
        }
        return name instanceof String text ? SpelledName.of(text) : null;
    }

    public static @Nullable KnownField known(CharSequence name) {
        SpelledName spelled = spelled(name);
        if (spelled != null) {
            return spelled.field();
        }
        return name instanceof AsciiString ascii
                ? KnownField.of(ascii.array(), ascii.arrayOffset(), ascii.arrayOffset() + ascii.length())
                : KnownField.of(name);
    }

    /** The index of the first line with this name, or -1. */
    public static int indexIn(Fields fields, CharSequence name) {
        KnownField known = known(name);
        if (known != null) {
            return fields.indexOf(known);
        }
        // HttpUtil.getContentLength asks every GET for Sec-WebSocket-Key1.
        return BuiltFields.BUILDER.mayHaveUnknownName(fields) ? fields.nextIndexOf(name, -1) : -1;
    }
}
