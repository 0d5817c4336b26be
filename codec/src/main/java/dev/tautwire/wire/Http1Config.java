package dev.tautwire.wire;

import dev.tautwire.wire.internal.ConfigAccess;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The codec's size limits, timeouts and switches. It is an immutable value, so one instance can be shared by all
 * connections, and equal ones behave alike. {@link Builder} describes each setting.
 */
@SuppressWarnings("EnumOrdinal")
public final class Http1Config {
    private static final Setting[] SETTINGS = Setting.values();
    private static final Http1Config DEFAULTS = builder().build();
    private static final Http1Config STRICT = builder().responseLeniencies().build();

    static {
        ConfigAccess.register(new ConfigAccess() {
            @Override
            public boolean isReportOnly(Http1Config config) {
                return (boolean) config.get(Setting.REPORT_ONLY);
            }

            @Override
            public boolean hasInheritedDepth(Http1Config config) {
                return (boolean) config.get(Setting.INHERITED_DEPTH);
            }
        });
    }

    /** By the ordinal of their {@link Setting}. */
    private final Object[] values;

    private final int hash;

    private Http1Config(Object[] values) {
        for (Setting setting : SETTINGS) {
            setting.check(values[setting.ordinal()]);
        }
        this.values = values;
        hash = Arrays.hashCode(values);
    }

    /** The default settings: no leniency for requests, and a few harmless ones for responses. */
    public static Http1Config defaults() {
        return DEFAULTS;
    }

    /** The default limits, with no leniency in either direction. */
    public static Http1Config strict() {
        return STRICT;
    }

    /**
     * Settings for code that relies on how Netty's own codec behaves, as frameworks do. They have that codec's limits,
     * deliver malformed messages with a failed {@code DecoderResult}, send messages as they were written, and leave
     * closing to the application. Change any of them with {@link #toBuilder()}.
     *
     * <p>They follow Netty's two system properties for strictness, as the stock codec does.
     *
     * <p>Unless one of those properties asks for it, a message with ambiguous framing is never delivered as valid. CR or
     * LF is never written inside a field.
     */
    public static Http1Config stockCompatible() {
        return StockPreset.CONFIG;
    }

    /**
     * Behaves as {@link #stockCompatible()}, and reports each message that the defaults would refuse or fail. A Netty
     * codec logs a warning under {@code dev.tautwire}, and fires a {@code ViolationReport} as a user event.
     * {@link #toBuilder()} keeps the reports.
     */
    public static Http1Config reportOnly() {
        return StockPreset.REPORTING;
    }

    /** A builder that starts from the defaults. */
    public static Builder builder() {
        Object[] defaults = new Object[SETTINGS.length];
        for (Setting setting : SETTINGS) {
            defaults[setting.ordinal()] = setting.byDefault;
        }
        return new Builder(defaults);
    }

    /** A builder that starts from this configuration. */
    public Builder toBuilder() {
        return new Builder(values.clone());
    }

    /** See {@link Builder#maxStartLineLength(int)}. */
    public int maxStartLineLength() {
        return (int) get(Setting.MAX_START_LINE_LENGTH);
    }

    /** See {@link Builder#maxFieldSectionSize(int)}. */
    public int maxFieldSectionSize() {
        return (int) get(Setting.MAX_FIELD_SECTION_SIZE);
    }

    /** See {@link Builder#maxFieldCount(int)}. */
    public int maxFieldCount() {
        return (int) get(Setting.MAX_FIELD_COUNT);
    }

    /** See {@link Builder#maxChunkLineLength(int)}. */
    public int maxChunkLineLength() {
        return (int) get(Setting.MAX_CHUNK_LINE_LENGTH);
    }

    /** See {@link Builder#maxChunkExtensionExcess(int)}. */
    public int maxChunkExtensionExcess() {
        return (int) get(Setting.MAX_CHUNK_EXTENSION_EXCESS);
    }

    /** See {@link Builder#maxEmptyLines(int)}. */
    public int maxEmptyLines() {
        return (int) get(Setting.MAX_EMPTY_LINES);
    }

    /** See {@link Builder#maxChunkLength(long)}. */
    public long maxChunkLength() {
        return (long) get(Setting.MAX_CHUNK_LENGTH);
    }

    /** See {@link Builder#maxBodySize(long)}. */
    public long maxBodySize() {
        return (long) get(Setting.MAX_BODY_SIZE);
    }

    /** See {@link Builder#validateHost(boolean)}. */
    public boolean validateHost() {
        return (boolean) get(Setting.VALIDATE_HOST);
    }

    /** See {@link Builder#acceptedMethods(Collection)}. */
    public Set<String> acceptedMethods() {
        return getSet(Setting.ACCEPTED_METHODS);
    }

    /** See {@link Builder#requestLeniencies(Collection)}. */
    public Set<Leniency> requestLeniencies() {
        return getSet(Setting.REQUEST_LENIENCIES);
    }

    /** See {@link Builder#responseLeniencies(Collection)}. */
    public Set<Leniency> responseLeniencies() {
        return getSet(Setting.RESPONSE_LENIENCIES);
    }

    /** See {@link Builder#maxPieceSize(int)}. */
    public int maxPieceSize() {
        return (int) get(Setting.MAX_PIECE_SIZE);
    }

    /** See {@link Builder#mergeChunks(boolean)}. */
    public boolean mergeChunks() {
        return (boolean) get(Setting.MERGE_CHUNKS);
    }

    /** See {@link Builder#maxPipelinedRequests(int)}. */
    public int maxPipelinedRequests() {
        return (int) get(Setting.MAX_PIPELINED_REQUESTS);
    }

    /** See {@link Builder#maxReadAhead(int)}. */
    public int maxReadAhead() {
        return (int) get(Setting.MAX_READ_AHEAD);
    }

    /** See {@link Builder#lingerTimeout(Duration)}. */
    public Duration lingerTimeout() {
        return (Duration) get(Setting.LINGER_TIMEOUT);
    }

    /** See {@link Builder#maxLingerBytes(long)}. */
    public long maxLingerBytes() {
        return (long) get(Setting.MAX_LINGER_BYTES);
    }

    /** See {@link Builder#halfCloseTimeout(Duration)}. */
    public Duration halfCloseTimeout() {
        return (Duration) get(Setting.HALF_CLOSE_TIMEOUT);
    }

    /** See {@link Builder#keepAliveAfterRefusedConnect(boolean)}. */
    public boolean keepAliveAfterRefusedConnect() {
        return (boolean) get(Setting.KEEP_ALIVE_AFTER_REFUSED_CONNECT);
    }

    /** See {@link Builder#continueImmediately(boolean)}. */
    public boolean continueImmediately() {
        return (boolean) get(Setting.CONTINUE_IMMEDIATELY);
    }

    /** See {@link Builder#dateField(boolean)}. */
    public boolean dateField() {
        return (boolean) get(Setting.DATE_FIELD);
    }

    /** See {@link Builder#deliverMalformedRequests(boolean)}. */
    public boolean deliverMalformedRequests() {
        return (boolean) get(Setting.DELIVER_MALFORMED_REQUESTS);
    }

    /** See {@link Builder#failOnMissingResponse(boolean)}. */
    public boolean failOnMissingResponse() {
        return (boolean) get(Setting.FAIL_ON_MISSING_RESPONSE);
    }

    /** See {@link Builder#deliverMalformedResponses(boolean)}. */
    public boolean deliverMalformedResponses() {
        return (boolean) get(Setting.DELIVER_MALFORMED_RESPONSES);
    }

    /** See {@link Builder#stockExceptions(boolean)}. */
    public boolean stockExceptions() {
        return (boolean) get(Setting.STOCK_EXCEPTIONS);
    }

    /** See {@link Builder#strictEndOfInput(boolean)}. */
    public boolean strictEndOfInput() {
        return (boolean) get(Setting.STRICT_END_OF_INPUT);
    }

    /** See {@link Builder#manageFraming(boolean)}. */
    public boolean manageFraming() {
        return (boolean) get(Setting.MANAGE_FRAMING);
    }

    /** See {@link Builder#manageConnection(boolean)}. */
    public boolean manageConnection() {
        return (boolean) get(Setting.MANAGE_CONNECTION);
    }

    /** See {@link Builder#holdRequests(boolean)}. */
    public boolean holdRequests() {
        return (boolean) get(Setting.HOLD_REQUESTS);
    }

    /** See {@link Builder#parseRequestsAfterConnect(boolean)}. */
    public boolean parseRequestsAfterConnect() {
        return (boolean) get(Setting.PARSE_REQUESTS_AFTER_CONNECT);
    }

    /** See {@link Builder#parseResponsesAfterConnect(boolean)}. */
    public boolean parseResponsesAfterConnect() {
        return (boolean) get(Setting.PARSE_RESPONSES_AFTER_CONNECT);
    }

    private Object get(Setting setting) {
        return values[setting.ordinal()];
    }

    @SuppressWarnings("unchecked") // The builder's method for the setting has this type.
    private <T> Set<T> getSet(Setting setting) {
        return (Set<T>) get(setting);
    }

    /** Whether the other is a configuration with the same settings. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other == this || (other instanceof Http1Config config && Arrays.equals(values, config.values));
    }

    @Override
    public int hashCode() {
        return hash;
    }

    /** Every setting, with its value. */
    @Override
    public String toString() {
        StringJoiner text = new StringJoiner(", ", "Http1Config(", ")");
        for (Setting setting : SETTINGS) {
            Object value = get(setting);
            text.add(setting + "=" + (value instanceof Set<?> set ? new TreeSet<>(set) : value));
        }
        return text.toString();
    }

    /** Collects settings, which {@link #build()} checks. A "field" is a header or a trailer. */
    public static final class Builder {
        private final Object[] values;

        private Builder(Object[] values) {
            this.values = values;
        }

        Builder set(Setting setting, Object value) {
            if (setting == Setting.MAX_PIPELINED_REQUESTS && !values[setting.ordinal()].equals(value)) {
                set(Setting.INHERITED_DEPTH, false);
            }
            values[setting.ordinal()] = value;
            return this;
        }

        /**
         * The maximum length of a request line or status line, without its line end: Netty's
         * {@code maxInitialLineLength}. Default 16 KiB. A request that exceeds it gets 414.
         */
        public Builder maxStartLineLength(int value) {
            return set(Setting.MAX_START_LINE_LENGTH, value);
        }

        /**
         * The maximum size of all headers together, without line ends: Netty's {@code maxHeaderSize}. Trailers are
         * counted separately. Default 64 KiB. A request that exceeds it gets 431.
         */
        public Builder maxFieldSectionSize(int value) {
            return set(Setting.MAX_FIELD_SECTION_SIZE, value);
        }

        /** The maximum number of headers, and separately of trailers. Default 256. A request with more gets 431. */
        public Builder maxFieldCount(int value) {
            return set(Setting.MAX_FIELD_COUNT, value);
        }

        /**
         * The maximum length of a chunk size line, with its extensions and without CRLF. Default 4 KiB. A request that
         * exceeds it gets 400.
         */
        public Builder maxChunkLineLength(int value) {
            return set(Setting.MAX_CHUNK_LINE_LENGTH, value);
        }

        /**
         * How far the chunk extension bytes of a message may outnumber its body bytes. Default 64 KiB. A request that
         * exceeds it gets 400.
         */
        public Builder maxChunkExtensionExcess(int value) {
            return set(Setting.MAX_CHUNK_EXTENSION_EXCESS, value);
        }

        /** The maximum number of empty lines before a message. Default 16. A request with more gets 400. */
        public Builder maxEmptyLines(int value) {
            return set(Setting.MAX_EMPTY_LINES, value);
        }

        /** The maximum size of a received chunk. No limit by default. A request that exceeds it gets 400. */
        public Builder maxChunkLength(long value) {
            return set(Setting.MAX_CHUNK_LENGTH, value);
        }

        /** The maximum size of a received body. No limit by default. A request that exceeds it gets 413. */
        public Builder maxBodySize(long value) {
            return set(Setting.MAX_BODY_SIZE, value);
        }

        /** The maximum size of a decoded {@code HttpContent}: Netty's {@code maxChunkSize}. Default 8 KiB. */
        public Builder maxPieceSize(int value) {
            return set(Setting.MAX_PIECE_SIZE, value);
        }

        /**
         * Whether a Netty codec copies the chunks of one read into one {@code HttpContent}, as far as they fit in
         * {@link #maxPieceSize}. It never waits for another read. Default false: no {@code HttpContent} spans two chunks.
         */
        public Builder mergeChunks(boolean value) {
            return set(Setting.MERGE_CHUNKS, value);
        }

        /**
         * How many unanswered requests of a connection the application gets at once. The codec holds back the rest.
         * Default 1. Above 1, the application must answer in order.
         *
         */
        public Builder maxPipelinedRequests(int value) {

            return set(Setting.MAX_PIPELINED_REQUESTS, value);
        }

        /** How many bytes are buffered behind a held request before reading pauses. Default 64 KiB. */
        public Builder maxReadAhead(int value) {
            return set(Setting.MAX_READ_AHEAD, value);
        }

        /**
         * How long a closing server reads and discards input, so that no TCP reset destroys its last response. Also how
         * long {@code close()} waits for a client that has stopped reading. Default 5 seconds; zero closes at once.
         */
        public Builder lingerTimeout(Duration value) {
            return set(Setting.LINGER_TIMEOUT, value);
        }

        /** How many bytes a closing server discards before it closes anyway. Default 64 MiB. */
        public Builder maxLingerBytes(long value) {
            return set(Setting.MAX_LINGER_BYTES, value);
        }

        /**
         * After the peer half-closes, the connection is closed if nothing is written for this long. This applies to an
         * upload, an unanswered request, an unfinished response and a tunnel. Default 30 seconds; zero turns
         * it off.
         *
         * <p>It also applies while held requests would hide the peer's close from the handlers. There, zero means 30
         * seconds.
         */
        public Builder halfCloseTimeout(Duration value) {
            return set(Setting.HALF_CLOSE_TIMEOUT, value);
        }

        /**
         * Whether a server connection stays open after a CONNECT that was refused. Default false, since the bytes behind
         * the request may have been meant for the tunnel. Turn it on in a proxy that answers 407.
         */
        public Builder keepAliveAfterRefusedConnect(boolean value) {
            return set(Setting.KEEP_ALIVE_AFTER_REFUSED_CONNECT, value);
        }

        /** Whether a request needs exactly one well-formed Host (HTTP/1.0 may have none). Default true. */
        public Builder validateHost(boolean value) {
            return set(Setting.VALIDATE_HOST, value);
        }

        /**
         * Whether the server codec answers {@code Expect: 100-continue} itself, and removes that field. Default false.
         */
        public Builder continueImmediately(boolean value) {
            return set(Setting.CONTINUE_IMMEDIATELY, value);
        }

        /** Whether a Date header is added to each final response that has none. Default false. */
        public Builder dateField(boolean value) {
            return set(Setting.DATE_FIELD, value);
        }

        /**
         * Whether a malformed request reaches the application with a failed {@code DecoderResult}, as with the stock
         * codec, instead of being refused. Default false.
         */
        public Builder deliverMalformedRequests(boolean value) {
            return set(Setting.DELIVER_MALFORMED_REQUESTS, value);
        }

        /**
         * Whether the client codec reports an error when the connection closes with a request unanswered. Default true.
         * Turn it off in a client that notices the close by itself, and retries.
         */
        public Builder failOnMissingResponse(boolean value) {
            return set(Setting.FAIL_ON_MISSING_RESPONSE, value);
        }

        /**
         * Whether a malformed response reaches the application with a failed {@code DecoderResult}, as with the stock
         * codec, instead of as an exception and a close. Default false.
         */
        public Builder deliverMalformedResponses(boolean value) {
            return set(Setting.DELIVER_MALFORMED_RESPONSES, value);
        }

        /**
         * Whether the cause of a failed {@code DecoderResult} has the type that the stock codec would give it. Default
         * false: it is a {@link RemoteProtocolException}, except that a line or head that is too long has the stock type.
         * An exception of a stock type carries the {@code RemoteProtocolException} as a suppressed one.
         */
        public Builder stockExceptions(boolean value) {
            return set(Setting.STOCK_EXCEPTIONS, value);
        }

        /**
         * Whether it is an error when input ends in the middle of a message. Default true.
         *
         * <p>If false, the result is that of the stock codec. Input that ends inside a start line delivers nothing;
         * inside the headers, a failed message; inside a body, no {@code LastHttpContent}.
         */
        public Builder strictEndOfInput(boolean value) {
            return set(Setting.STRICT_END_OF_INPUT, value);
        }

        /**
         * Whether a Netty codec adds a missing Content-Length or Transfer-Encoding, and fails the write of a body that
         * does not match its Content-Length. Default true. If false, a message is sent as it was written, and is
         * chunked only if its headers say so.
         *
         * <p>If true, a response that only a close can delimit ends the connection, whatever {@link #manageConnection}
         * says.
         */
        public Builder manageFraming(boolean value) {
            return set(Setting.MANAGE_FRAMING, value);
        }

        /**
         * Whether a Netty codec adds Connection headers, and closes the connection when HTTP or the end of input
         * requires it. Default true. If false, both are left to the application, as with the stock codec.
         */
        public Builder manageConnection(boolean value) {
            return set(Setting.MANAGE_CONNECTION, value);
        }

        /**
         * Whether the server codec holds a request back while the channel is not writable, or an upgrade or CONNECT
         * awaits its answer. Default true. If false, only {@link #maxPipelinedRequests} holds one back.
         */
        public Builder holdRequests(boolean value) {
            return set(Setting.HOLD_REQUESTS, value);
        }

        /**
         * Whether a server keeps decoding HTTP after it accepts a CONNECT, as an intercepting proxy does. Default
         * false: bytes pass through.
         */
        public Builder parseRequestsAfterConnect(boolean value) {
            return set(Setting.PARSE_REQUESTS_AFTER_CONNECT, value);
        }

        /** Whether a client keeps decoding HTTP after its CONNECT is accepted. Default false: bytes pass through. */
        public Builder parseResponsesAfterConnect(boolean value) {
            return set(Setting.PARSE_RESPONSES_AFTER_CONNECT, value);
        }

        /**
         * The request methods to accept, case-sensitively; others get 501. The default is empty, which accepts any
         * method.
         */
        public Builder acceptedMethods(Collection<String> methods) {
            return set(Setting.ACCEPTED_METHODS, Set.copyOf(methods));
        }

        /** Replaces the set of leniencies for requests. Default: none. */
        public Builder requestLeniencies(Collection<Leniency> leniencies) {
            return set(Setting.REQUEST_LENIENCIES, Set.copyOf(leniencies));
        }

        /** Replaces the set of leniencies for requests. */
        public Builder requestLeniencies(Leniency... leniencies) {
            return requestLeniencies(List.of(leniencies));
        }

        /**
         * Replaces the set of leniencies for responses. Default: bare LF, folded lines, repeated equal Content-Length,
         * and blanks before a colon, in the status line and after a chunk size.
         */
        public Builder responseLeniencies(Collection<Leniency> leniencies) {
            return set(Setting.RESPONSE_LENIENCIES, Set.copyOf(leniencies));
        }

        /** Replaces the set of leniencies for responses. */
        public Builder responseLeniencies(Leniency... leniencies) {
            return responseLeniencies(List.of(leniencies));
        }

        /**
         * Sets what the properties name, and leaves the rest. Each key is the name of one of this builder's methods.
         *
         * <pre>
         * maxFieldSectionSize = 32KB
         * halfCloseTimeout = 10s
         * validateHost = false
         * requestLeniencies = +FOLDED_LINES
         * </pre>
         *
         * <p>A KB is 1024 bytes. A time needs a unit. A list replaces its set, unless each name has a {@code +} or a
         * {@code -}.
         *
         * @throws IllegalArgumentException naming the key, if it is unknown or its value is bad. Nothing is set then.
         */
        public Builder properties(Properties properties) {
            SettingText.read(properties, setting -> values[setting.ordinal()]).forEach(this::set);
            return this;
        }

        /**
         * Builds the configuration.
         *
         * @throws IllegalArgumentException naming the setting, if a value is out of range
         */
        public Http1Config build() {
            return new Http1Config(values.clone());
        }
    }
}
