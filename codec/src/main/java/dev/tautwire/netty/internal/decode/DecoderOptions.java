package dev.tautwire.netty.internal.decode;

import dev.tautwire.netty.Http1Headers;
import dev.tautwire.netty.internal.headers.FieldLines;
import dev.tautwire.netty.internal.headers.HeadersAccess;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.head.Fields;
import io.netty.handler.codec.http.DefaultHttpHeadersFactory;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpHeadersFactory;
import java.lang.reflect.Method;
import java.util.EnumSet;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An {@link Http1Config}, with the switches that only an {@link HttpDecoderConfig} has. */
public record DecoderOptions(
        Http1Config config,
        HttpHeadersFactory headersFactory,
        HttpHeadersFactory trailersFactory,
        boolean chunkedSupported,
        boolean allowPartialChunks) {
    private static final HttpHeadersFactory HEADERS = DefaultHttpHeadersFactory.headersFactory();
    private static final HttpHeadersFactory TRAILERS = DefaultHttpHeadersFactory.trailersFactory();

    // Older versions of Netty lack these switches.
    private static final @Nullable Method STRICT_LINE_PARSING = findSwitch("isStrictLineParsing");
    private static final @Nullable Method RFC_9112_TRANSFER_ENCODING = findSwitch("isUseRfc9112TransferEncoding");

    public static DecoderOptions of(Http1Config config) {
        return new DecoderOptions(Objects.requireNonNull(config, "config"), HEADERS, TRAILERS, true, true);
    }

    public static DecoderOptions of(int maxInitialLineLength, int maxHeaderSize, int maxChunkSize) {
        return of(limits(Http1Config.defaults(), maxInitialLineLength, maxHeaderSize, maxChunkSize)
                .build());
    }

    public static DecoderOptions of(HttpDecoderConfig stock) {
        return of(Http1Config.defaults(), stock);
    }

    /** The stock configuration overrides whatever it has a setting for. */
    public static DecoderOptions of(Http1Config base, HttpDecoderConfig stock) {
        Http1Config config = limits(
                        base, stock.getMaxInitialLineLength(), stock.getMaxHeaderSize(), stock.getMaxChunkSize())
                .requestLeniencies(switched(base.requestLeniencies(), stock))
                .responseLeniencies(switched(base.responseLeniencies(), stock))
                .build();
        return new DecoderOptions(
                config,
                stock.getHeadersFactory(),
                stock.getTrailersFactory(),
                stock.isChunkedSupported(),
                stock.isAllowPartialChunks());
    }

    private static Http1Config.Builder limits(
            Http1Config base, int maxInitialLineLength, int maxHeaderSize, int maxChunkSize) {
        return base.toBuilder()
                .maxStartLineLength(maxInitialLineLength)
                .maxChunkLineLength(maxInitialLineLength)
                .maxFieldSectionSize(maxHeaderSize)
                .maxPieceSize(maxChunkSize);
    }

    private static Set<Leniency> switched(Set<Leniency> base, HttpDecoderConfig stock) {
        Set<Leniency> leniencies = EnumSet.noneOf(Leniency.class);
        for (Leniency leniency : Leniency.values()) {
            boolean inBase = base.contains(leniency);
            boolean on = switch (leniency) {
                case BARE_LF -> isOff(STRICT_LINE_PARSING, stock, inBase);
                case REPEATED_CONTENT_LENGTH -> stock.isAllowDuplicateContentLengths();
                case TRANSFER_ENCODING_WITH_CONTENT_LENGTH -> isOff(RFC_9112_TRANSFER_ENCODING, stock, inBase);
                default -> inBase;
            };
            if (on) {
                leniencies.add(leniency);
            }
        }
        return leniencies;
    }

    private static @Nullable Method findSwitch(String getter) {
        try {
            return HttpDecoderConfig.class.getMethod(getter);
        } catch (NoSuchMethodException absent) {
            return null;
        }
    }

    private static boolean isOff(@Nullable Method getter, HttpDecoderConfig stock, boolean ifAbsent) {
        try {
            return getter == null ? ifAbsent : Boolean.FALSE.equals(getter.invoke(stock));
        } catch (ReflectiveOperationException impossible) {
            throw new LinkageError("cannot call " + getter, impossible);
        }
    }

    /**
     * Headers over immutable fields.
     *
     * @throws IllegalArgumentException if the user's own factory refuses one
     */
    public HttpHeaders headers(Fields fields) {
        return headersFactory == HEADERS || headersFactory == Http1Headers.factory()
                ? HeadersAccess.get().received(fields, false)
                : eager(fields, headersFactory);
    }

    /**
     * Trailers over immutable fields.
     *
     * @throws IllegalArgumentException if the user's own factory refuses one
     */
    public HttpHeaders trailers(Fields fields) {
        return trailersFactory == TRAILERS || trailersFactory == Http1Headers.trailersFactory()
                ? HeadersAccess.get().received(fields, true)
                : eager(fields, trailersFactory);
    }

    /** A factory of the user's may validate or combine fields, so it has to see each one. */
    private static HttpHeaders eager(Fields fields, HttpHeadersFactory factory) {
        HttpHeaders headers = factory.newHeaders();
        for (int index = 0; index < fields.size(); index++) {
            headers.add(FieldLines.asciiName(fields, index), fields.value(index));
        }
        return headers;
    }
}
