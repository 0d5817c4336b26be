package dev.tautwire.handler.compress;

import static io.netty.handler.codec.http.HttpHeaderNames.ACCEPT_ENCODING;
import static io.netty.handler.codec.http.HttpHeaderNames.ACCEPT_RANGES;
import static io.netty.handler.codec.http.HttpHeaderNames.CACHE_CONTROL;
import static io.netty.handler.codec.http.HttpHeaderNames.CONTENT_ENCODING;
import static io.netty.handler.codec.http.HttpHeaderNames.CONTENT_LENGTH;
import static io.netty.handler.codec.http.HttpHeaderNames.CONTENT_RANGE;
import static io.netty.handler.codec.http.HttpHeaderNames.CONTENT_TYPE;
import static io.netty.handler.codec.http.HttpHeaderNames.ETAG;
import static io.netty.handler.codec.http.HttpHeaderNames.TRAILER;
import static io.netty.handler.codec.http.HttpHeaderNames.TRANSFER_ENCODING;
import static io.netty.handler.codec.http.HttpHeaderNames.VARY;

import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.util.AsciiString;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Which responses may be compressed, and how their heads change. The application's own objects are never changed. */
final class Heads {
    static final long UNKNOWN_LENGTH = -1;

    /** Event streams, which proxies would buffer, and formats that are already compressed. */
    private static final Pattern SKIPPED_TYPES = Pattern.compile(
            "text/event-stream|image/(?!svg|bmp|x-icon|vnd\\.microsoft\\.icon)|audio/|video/|font/woff"
                    + "|application/(?:x-)?(?:zip|gzip|zstd|bzip2|xz|7z-compressed)\\b",
            Pattern.CASE_INSENSITIVE);

    /** Digests cover the bytes that are sent, so compression would make them wrong. RFC 9530. */
    private static final List<AsciiString> DIGESTS = Stream.of("content-digest", "repr-digest", "digest", "content-md5")
            .map(AsciiString::cached)
            .toList();

    private Heads() {}

    /** Whether the coding of this resource, if it is large enough, depends on Accept-Encoding. */
    static boolean isNegotiable(HttpResponse response) {
        int status = response.status().code();
        HttpHeaders headers = response.headers();
        return status >= 200
                && status != 204
                && status != 205
                && !headers.contains(CONTENT_ENCODING)
                && !headers.containsValue(CACHE_CONTROL, "no-transform", true)
                && !SKIPPED_TYPES.matcher(headers.get(CONTENT_TYPE, "")).lookingAt()
                && !hasTransferCoding(headers)
                && !hasDigest(headers);
    }

    /** Whether the body is the whole of its representation. */
    static boolean isComplete(HttpResponse response) {
        int status = response.status().code();
        return status != 206 && status != 304 && !response.headers().contains(CONTENT_RANGE);
    }

    private static boolean hasTransferCoding(HttpHeaders headers) {
        return headers.contains(TRANSFER_ENCODING)
                && !headers.getAll(TRANSFER_ENCODING).stream().allMatch("chunked"::equalsIgnoreCase);
    }

    private static boolean hasDigest(HttpHeaders headers) {
        boolean hasTrailers = headers.contains(TRAILER);
        for (AsciiString name : DIGESTS) {
            if (headers.contains(name) || (hasTrailers && headers.containsValue(TRAILER, name, true))) {
                return true;
            }
        }
        return false;
    }

    /** A length that cannot be read counts as 0: the response is then left alone, for the codec to refuse. */
    static long declaredLength(HttpResponse response) {
        String length = response.headers().get(CONTENT_LENGTH);
        try {
            return length == null ? UNKNOWN_LENGTH : Math.max(0, Long.parseLong(length));
        } catch (NumberFormatException unreadable) {
            return 0;
        }
    }

    /** The response with Vary added, which tells caches that another client might get it compressed. */
    static HttpResponse uncompressed(HttpResponse response, Asked asked) {
        HttpHeaders headers = varied(response);
        String tag = headers.get(ETAG);
        if (tag != null) {
            boolean notModified = response.status().code() == 304;
            headers.set(ETAG, notModified ? EntityTags.notModified(tag, asked) : EntityTags.uncompressed(tag));
        }
        return withHeaders(response, headers);
    }

    /** A response that no client gets compressed. It changes only if its tag looks like that of a compressed one. */
    static HttpResponse unvaried(HttpResponse response) {
        String tag = response.headers().get(ETAG);
        // A copy would lose content that is not that of a FullHttpResponse.
        if (tag == null
                || !EntityTags.mayHaveSuffix(tag)
                || (response instanceof HttpContent && !(response instanceof FullHttpResponse))) {
            return response;
        }
        String sent = EntityTags.uncompressed(tag);
        return sent.equals(tag)
                ? response
                : withHeaders(response, response.headers().copy().set(ETAG, sent));
    }

    /** A copy of the response with other headers. It takes over the content, if there is any. */
    static HttpResponse withHeaders(HttpResponse response, HttpHeaders headers) {
        return response instanceof FullHttpResponse full
                ? new DefaultFullHttpResponse(
                        full.protocolVersion(), full.status(), full.content(), headers, full.trailingHeaders())
                : new DefaultHttpResponse(response.protocolVersion(), response.status(), headers);
    }

    /** The fields of the compressed response, without a length. */
    static HttpHeaders compressed(HttpResponse response, Coding coding) {
        HttpHeaders headers = varied(response);
        String tag = headers.get(ETAG);
        if (tag != null) {
            headers.set(ETAG, EntityTags.compressed(tag, coding));
        }
        return headers.remove(CONTENT_LENGTH).remove(ACCEPT_RANGES).set(CONTENT_ENCODING, coding.token);
    }

    private static HttpHeaders varied(HttpResponse response) {
        HttpHeaders headers = response.headers().copy();
        if (!headers.contains(VARY)) {
            headers.set(VARY, "Accept-Encoding");
        } else if (!headers.containsValue(VARY, ACCEPT_ENCODING, true) && !headers.containsValue(VARY, "*", false)) {
            headers.set(VARY, String.join(", ", headers.getAll(VARY)) + ", Accept-Encoding");
        }
        return headers;
    }
}
