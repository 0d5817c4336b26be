package dev.tautwire.wire;

import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Set;

/**
 * The codec's size limits, timeouts and switches. It is immutable, so one instance can be shared by all connections.
 * {@link Builder} describes each setting.
 */
public final class Http1Config extends ConnectionSettings {
    private static final Http1Config DEFAULTS = builder().build();
    private static final Http1Config STRICT = builder().responseLeniencies().build();
    private static final Http1Config STOCK_COMPATIBLE =
            StockPreset.applyTo(builder()).build();

    private Http1Config(Builder builder) {
        super(builder.parser, builder.connection);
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
     * <p>Even with these settings, a message with ambiguous framing is never delivered as valid, and CR or LF is never
     * written inside a field.
     */
    public static Http1Config stockCompatible() {
        return STOCK_COMPATIBLE;
    }

    /** A builder that starts from the defaults. */
    public static Builder builder() {
        return new Builder(new ParserDraft(), new ConnectionDraft());
    }

    /** A builder that starts from this configuration. */
    public Builder toBuilder() {
        return new Builder(toParserDraft(), toConnectionDraft());
    }

    // The compiler's own copies of these three getters would have raw types.

    /** See {@link Builder#acceptedMethods(Collection)}. */
    @Override
    public Set<String> acceptedMethods() {
        return super.acceptedMethods();
    }

    /** See {@link Builder#requestLeniencies(Collection)}. */
    @Override
    public Set<Leniency> requestLeniencies() {
        return super.requestLeniencies();
    }

    /** See {@link Builder#responseLeniencies(Collection)}. */
    @Override
    public Set<Leniency> responseLeniencies() {
        return super.responseLeniencies();
    }

    /** Collects settings, which {@link #build()} checks. A "field" is a header or a trailer. */
    public static final class Builder {
        private final ParserDraft parser;
        private final ConnectionDraft connection;

        private Builder(ParserDraft parser, ConnectionDraft connection) {
            this.parser = parser;
            this.connection = connection;
        }

        /**
         * The maximum length of a request line or status line, without its line end: Netty's
         * {@code maxInitialLineLength}. Default 16 KiB. A request that exceeds it gets 414.
         */
        public Builder maxStartLineLength(int value) {
            parser.maxStartLineLength = value;
            return this;
        }

        /**
         * The maximum size of all headers together, without line ends: Netty's {@code maxHeaderSize}. Trailers are
         * counted separately. Default 64 KiB. A request that exceeds it gets 431.
         */
        public Builder maxFieldSectionSize(int value) {
            parser.maxFieldSectionSize = value;
            return this;
        }

        /** The maximum number of headers, and separately of trailers. Default 256. A request with more gets 431. */
        public Builder maxFieldCount(int value) {
            parser.maxFieldCount = value;
            return this;
        }

        /**
         * The maximum length of a chunk size line, with its extensions and without CRLF. Default 4 KiB. A request that
         * exceeds it gets 400.
         */
        public Builder maxChunkLineLength(int value) {
            parser.maxChunkLineLength = value;
            return this;
        }

        /**
         * How far the chunk extension bytes of a message may outnumber its body bytes. Default 64 KiB. A request that
         * exceeds it gets 400.
         */
        public Builder maxChunkExtensionExcess(int value) {
            parser.maxChunkExtensionExcess = value;
            return this;
        }

        /** The maximum number of empty lines before a message. Default 16. A request with more gets 400. */
        public Builder maxEmptyLines(int value) {
            parser.maxEmptyLines = value;
            return this;
        }

        /** The maximum size of a received chunk. No limit by default. A request that exceeds it gets 400. */
        public Builder maxChunkLength(long value) {
            parser.maxChunkLength = value;
            return this;
        }

        /** The maximum size of a received body. No limit by default. A request that exceeds it gets 413. */
        public Builder maxBodySize(long value) {
            parser.maxBodySize = value;
            return this;
        }

        /** The maximum size of a decoded {@code HttpContent}: Netty's {@code maxChunkSize}. Default 8 KiB. */
        public Builder maxPieceSize(int value) {
            connection.maxPieceSize = value;
            return this;
        }

        /**
         * How many unanswered requests of a connection the application gets at once. The codec holds back the rest.
         * Default 1. Above 1, the application must answer in order.
         */
        public Builder maxPipelinedRequests(int value) {
            connection.maxPipelinedRequests = value;
            return this;
        }

        /** How many bytes are buffered behind a held request before reading pauses. Default 64 KiB. */
        public Builder maxReadAhead(int value) {
            connection.maxReadAhead = value;
            return this;
        }

        /**
         * How long a closing server reads and discards input, so that no TCP reset destroys its last response. Also how
         * long {@code close()} waits for a client that has stopped reading. Default 5 seconds; zero closes at once.
         */
        public Builder lingerTimeout(Duration value) {
            connection.lingerTimeout = value;
            return this;
        }

        /** How many bytes a closing server discards before it closes anyway. Default 64 MiB. */
        public Builder maxLingerBytes(long value) {
            connection.maxLingerBytes = value;
            return this;
        }

        /**
         * After the peer half-closes, the connection is closed if nothing is written for this long. This applies to an
         * upload, an unanswered request, an unfinished response and a tunnel. It also applies while
         * {@link #maxReadAhead} pauses reading. Default 30 seconds; zero turns it off.
         */
        public Builder halfCloseTimeout(Duration value) {
            connection.halfCloseTimeout = value;
            return this;
        }

        /**
         * Whether a server connection stays open after a CONNECT that was refused. Default false, since the bytes behind
         * the request may have been meant for the tunnel. Turn it on in a proxy that answers 407.
         */
        public Builder keepAliveAfterRefusedConnect(boolean value) {
            connection.keepAliveAfterRefusedConnect = value;
            return this;
        }

        /** Whether a request needs exactly one well-formed Host (HTTP/1.0 may have none). Default true. */
        public Builder validateHost(boolean value) {
            parser.validateHost = value;
            return this;
        }

        /**
         * Whether the server codec answers {@code Expect: 100-continue} itself, and removes that field. Default false.
         */
        public Builder continueImmediately(boolean value) {
            connection.continueImmediately = value;
            return this;
        }

        /** Whether a Date header is added to each final response that has none. Default false. */
        public Builder dateField(boolean value) {
            connection.dateField = value;
            return this;
        }

        /**
         * Whether a malformed request reaches the application with a failed {@code DecoderResult}, as with the stock
         * codec, instead of being refused. Default false.
         */
        public Builder deliverMalformedRequests(boolean value) {
            connection.deliverMalformedRequests = value;
            return this;
        }

        /**
         * Whether the client codec reports an error when the connection closes with a request unanswered. Default true.
         * Turn it off in a client that notices the close by itself, and retries.
         */
        public Builder failOnMissingResponse(boolean value) {
            connection.failOnMissingResponse = value;
            return this;
        }

        /**
         * Whether a malformed response reaches the application with a failed {@code DecoderResult}, as with the stock
         * codec, instead of as an exception and a close. Default false.
         */
        public Builder deliverMalformedResponses(boolean value) {
            connection.deliverMalformedResponses = value;
            return this;
        }

        /**
         * Whether the cause of a failed {@code DecoderResult} has the type that the stock codec would give it. Default
         * false: it is a {@link RemoteProtocolException}, except that a line or head that is too long has the stock type.
         * An exception of a stock type carries the {@code RemoteProtocolException} as a suppressed one.
         */
        public Builder stockExceptions(boolean value) {
            connection.stockExceptions = value;
            return this;
        }

        /**
         * Whether it is an error when input ends in the middle of a message. Default true.
         *
         * <p>If false, the result is that of the stock codec. Input that ends inside a start line delivers nothing;
         * inside the headers, a failed message; inside a body, no {@code LastHttpContent}.
         */
        public Builder strictEndOfInput(boolean value) {
            connection.strictEndOfInput = value;
            return this;
        }

        /**
         * Whether a Netty codec adds a missing Content-Length or Transfer-Encoding, and fails the write of a body that
         * does not match its Content-Length. Default true. If false, a message is sent as it was written, and is
         * chunked only if its headers say so.
         */
        public Builder manageFraming(boolean value) {
            connection.manageFraming = value;
            return this;
        }

        /**
         * Whether a Netty codec adds Connection headers, and closes the connection when HTTP or the end of input
         * requires it. Default true. If false, both are left to the application, as with the stock codec.
         */
        public Builder manageConnection(boolean value) {
            connection.manageConnection = value;
            return this;
        }

        /**
         * Whether the server codec holds a request back while the channel is not writable, or an upgrade or CONNECT
         * awaits its answer. Default true. If false, only {@link #maxPipelinedRequests} holds one back.
         */
        public Builder holdRequests(boolean value) {
            connection.holdRequests = value;
            return this;
        }

        /**
         * Whether a server keeps decoding HTTP after it accepts a CONNECT, as an intercepting proxy does. Default
         * false: bytes pass through.
         */
        public Builder parseRequestsAfterConnect(boolean value) {
            connection.parseRequestsAfterConnect = value;
            return this;
        }

        /** Whether a client keeps decoding HTTP after its CONNECT is accepted. Default false: bytes pass through. */
        public Builder parseResponsesAfterConnect(boolean value) {
            connection.parseResponsesAfterConnect = value;
            return this;
        }

        /**
         * The request methods to accept, case-sensitively; others get 501. The default is empty, which accepts any
         * method.
         */
        public Builder acceptedMethods(Collection<String> methods) {
            parser.acceptedMethods = Set.copyOf(methods);
            return this;
        }

        /** Replaces the set of leniencies for requests. Default: none. */
        public Builder requestLeniencies(Collection<Leniency> leniencies) {
            parser.requestLeniencies = Set.copyOf(leniencies);
            return this;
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
            parser.responseLeniencies = Set.copyOf(leniencies);
            return this;
        }

        /** Replaces the set of leniencies for responses. */
        public Builder responseLeniencies(Leniency... leniencies) {
            return responseLeniencies(List.of(leniencies));
        }

        /**
         * Builds the configuration.
         *
         * @throws IllegalArgumentException naming the setting, if a value is out of range
         */
        public Http1Config build() {
            return new Http1Config(this);
        }
    }
}
