package dev.tautwire.wire;

/**
 * A kind of input that RFC 9112 forbids and that a parser can be told to accept. Leniencies are set separately for
 * requests and responses, in {@link Http1Config.Builder}, and are reported when a message needs one.
 *
 * <p>A "blank" is a space or a tab. The "framing fields" are Content-Length and Transfer-Encoding.
 */
public enum Leniency {
    /** More than one space between the parts of a request line. Requests only. */
    SPACES_IN_REQUEST_LINE,
    /** More than one space between the parts of a status line. Responses only. */
    SPACES_IN_STATUS_LINE,
    /** Blanks between a field name and its colon. Responses only: RFC 9112 section 5.1 has servers refuse them. */
    BLANKS_BEFORE_COLON,
    /** A value continued on an indented line (obs-fold), which is joined with one space. Never a framing field. */
    FOLDED_LINES,
    /** Blanks before the name of the first field, unless it is a framing field. */
    BLANK_BEFORE_FIRST_FIELD,
    /** Skips a line that is not a valid field, unless it holds NUL or a lone CR, or resembles a framing field. */
    SKIP_INVALID_FIELD_LINES,
    /** A line of the head that ends in LF alone. Chunk lines and trailers always need CRLF. */
    BARE_LF,
    /** Content-Length more than once, or as a list, when all values are equal. One is kept. */
    REPEATED_CONTENT_LENGTH,
    /** Both Transfer-Encoding and Content-Length. The length is dropped, and the connection is not reused. */
    TRANSFER_ENCODING_WITH_CONTENT_LENGTH,
    /** Transfer codings other than chunked, such as gzip. The body is delivered without decoding them. */
    UNDECODED_TRANSFER_CODINGS,
    /** Blanks between a chunk size and the end of its line. */
    BLANKS_AFTER_CHUNK_SIZE,
    /** Control bytes other than CR, LF and NUL in a field value. */
    CONTROL_BYTES_IN_VALUES,
    /** Any version, such as {@code HTTP/1} or {@code HTTP/2}, read as 1.1: for {@code application/http} parts. */
    ANY_VERSION_LABEL,
    /** A body without a length whose TLS ends without close_notify. Truncation then goes unnoticed. Responses only. */
    TLS_END_WITHOUT_CLOSE_NOTIFY,
    /** {@code Transfer-Encoding: identity}, with or without a length. The field is dropped. Responses only. */
    IDENTITY_TRANSFER_CODING,
    /** A target such as {@code http://user:word@a.example/}. Requests only. */
    USERINFO_IN_TARGET,
    /** The target {@code *} with a method other than OPTIONS, as in UPnP. Requests only. */
    ASTERISK_WITH_ANY_METHOD,
    /** A WebSocket handshake in HTTP/1.0, as nginx forwards one by default. Requests only. */
    WEBSOCKET_IN_HTTP_1_0,
    /** Any other target that fits no form of RFC 9112, or has the wrong form for its method. Requests only. */
    TARGET_IN_NO_FORM,
    /** A tab, vertical tab or form feed among the separators of a start line. */
    TABS_IN_START_LINE,
    /** Spaces before a start line. They count against {@code maxEmptyLines} and {@code maxStartLineLength}. */
    SPACES_BEFORE_START_LINE,
    /** {@code http/1.1}, or any other case. Such a message may not have Transfer-Encoding. */
    LOWER_CASE_VERSION,
    /**
     * Any two digits in the version, such as {@code HTTP/2.0} or {@code HTTP/0.9}, which a Netty message then reports.
     * Such a message may not have Transfer-Encoding.
     */
    OTHER_VERSION_NUMBERS,
    /** A status code with a plus sign, a leading zero, or other than three digits. Responses only. */
    ODD_STATUS_CODES,
    /** Keeps trailers such as Host and Connection. Content-Length, Transfer-Encoding and Trailer are still dropped. */
    ROUTING_FIELDS_IN_TRAILERS,
    /**
     * A line such as {@code Cache Control: none}, read as a header named by its first word. Without a colon, the value
     * is empty. Never a framing field. Responses only.
     */
    WORDS_AFTER_FIELD_NAME,
    /** A semicolon or blanks at the end of a chunk's extensions. */
    LOOSE_END_OF_CHUNK_EXTENSIONS,
    /** An empty line before a start line that ends in LF alone, as some peers send after a body. */
    BARE_LF_BEFORE_START_LINE
}
