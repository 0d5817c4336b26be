package dev.tautwire.wire;

import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Set;

/** Limits and switches. Immutable, so one instance can serve every connection. {@link Builder} describes each. */
public final class Http1Config extends ConnectionSettings {
    private static final Http1Config DEFAULTS = builder().build();
    private static final Http1Config STRICT = builder().responseLeniencies().build();
    private static final Http1Config STOCK_COMPATIBLE =
            StockPreset.applyTo(builder()).build();

    private Http1Config(Builder builder) {
        super(builder.parser, builder.connection);
    }

    /** Strict for requests, and tolerant of the harmless habits of real servers for responses. */
    public static Http1Config defaults() {
        return DEFAULTS;
    }

    /** The default limits, with no leniency in either direction. */
    public static Http1Config strict() {
        return STRICT;
    }

    /**
     * For code that was written against the habits of Netty's own codec, as frameworks are. It has that codec's limits,
     * delivers malformed messages, sends messages as they were written, and leaves closing to the application. It still
     * never delivers ambiguous framing as a good message, and never writes CR or LF inside a field. Each of its settings
     * can be changed with {@link #toBuilder()}.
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

    /** Collects settings; {@link #build()} checks them. */
    public static final class Builder {
        private final ParserDraft parser;
        private final ConnectionDraft connection;

        private Builder(ParserDraft parser, ConnectionDraft connection) {
            this.parser = parser;
            this.connection = connection;
        }

        /** The longest request line or status line, without its line end. Default 16 KiB; past it, 414. */
        public Builder maxStartLineLength(int value) {
            parser.maxStartLineLength = value;
            return this;
        }

        /**
         * The most bytes in the field lines of a head, without line ends; trailers have the same allowance again.
         * Default 64 KiB; past it, 431.
         */
        public Builder maxFieldSectionSize(int value) {
            parser.maxFieldSectionSize = value;
            return this;
        }

        /** The most fields in a head, and again in trailers. Default 256; past it, 431. */
        public Builder maxFieldCount(int value) {
            parser.maxFieldCount = value;
            return this;
        }

        /** The longest chunk size with its extensions, without CRLF. Default 4 KiB; past it, 400. */
        public Builder maxChunkLineLength(int value) {
            parser.maxChunkLineLength = value;
            return this;
        }

        /**
         * How far the chunk extension bytes of a message may outnumber its body bytes. Default 64 KiB; past it, 400.
         */
        public Builder maxChunkExtensionExcess(int value) {
            parser.maxChunkExtensionExcess = value;
            return this;
        }

        /** The most empty lines before a message. Default 16; past it, 400. */
        public Builder maxEmptyLines(int value) {
            parser.maxEmptyLines = value;
            return this;
        }

        /** The largest size that a received chunk may declare. No limit by default; past it, 400. */
        public Builder maxChunkLength(long value) {
            parser.maxChunkLength = value;
            return this;
        }

        /** The largest body that is received. No limit by default; past it, 413. */
        public Builder maxBodySize(long value) {
            parser.maxBodySize = value;
            return this;
        }

        /** The largest piece of a body that a Netty codec emits. Default 8 KiB. */
        public Builder maxPieceSize(int value) {
            connection.maxPieceSize = value;
            return this;
        }

        /**
         * How many requests of a connection may be with the application at once. Default 1. Above 1, the application
         * must answer in order.
         */
        public Builder maxPipelinedRequests(int value) {
            connection.maxPipelinedRequests = value;
            return this;
        }

        /** How many bytes may wait behind a held request before reading pauses. Default 64 KiB. */
        public Builder maxReadAhead(int value) {
            connection.maxReadAhead = value;
            return this;
        }

        /**
         * How long a closing server discards input, so that no reset destroys its last response; and how long the
         * application's close waits for flushed output that has stopped moving. Default 5 seconds; zero closes at once.
         */
        public Builder lingerTimeout(Duration value) {
            connection.lingerTimeout = value;
            return this;
        }

        /** How much input a closing server discards before it gives up. Default 64 MiB. */
        public Builder maxLingerBytes(long value) {
            connection.maxLingerBytes = value;
            return this;
        }

        /**
         * How long a connection stays open without a write, once the peer has ended its input. It bounds an upload, an
         * unanswered request, an unfinished response and a tunnel. Default 30 seconds; zero turns it off.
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

        /** Whether a final response without a Date field gains one. Default false. */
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
         * Whether a message that the end of input cuts off is an error. Default true. If false it looks as with the stock
         * codec: nothing inside a start line, a failed head inside the fields, and a body that has no last piece.
         */
        public Builder strictEndOfInput(boolean value) {
            connection.strictEndOfInput = value;
            return this;
        }

        /**
         * Whether a message that is sent gains framing if it has none, and fails if it breaks the framing that it
         * declared. Default true. If false it is sent as it was written, in chunks if it says so.
         */
        public Builder manageFraming(boolean value) {
            connection.manageFraming = value;
            return this;
        }

        /**
         * Whether a Netty codec adds Connection fields, and closes when the protocol or the end of input calls for it.
         * Default true. If false that is left to the application, as with the stock codec.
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
         * Whether a server goes on in HTTP after it has accepted a CONNECT, as an intercepting proxy does. Default false:
         * bytes pass through.
         */
        public Builder parseRequestsAfterConnect(boolean value) {
            connection.parseRequestsAfterConnect = value;
            return this;
        }

        /**
         * Whether a client goes on in HTTP after its CONNECT has been accepted. Default false: bytes pass through.
         */
        public Builder parseResponsesAfterConnect(boolean value) {
            connection.parseResponsesAfterConnect = value;
            return this;
        }

        /** The only request methods to accept, by exact case; others get 501. Empty, the default, accepts any. */
        public Builder acceptedMethods(Collection<String> methods) {
            parser.acceptedMethods = Set.copyOf(methods);
            return this;
        }

        /** Replaces what is tolerated in requests. Default: none. */
        public Builder requestLeniencies(Collection<Leniency> leniencies) {
            parser.requestLeniencies = Set.copyOf(leniencies);
            return this;
        }

        /** Replaces what is tolerated in requests. */
        public Builder requestLeniencies(Leniency... leniencies) {
            return requestLeniencies(List.of(leniencies));
        }

        /**
         * Replaces what is tolerated in responses. Default: bare LF, folded lines, blanks before a colon, in the
         * status line and after a chunk size, and repeated equal lengths.
         */
        public Builder responseLeniencies(Collection<Leniency> leniencies) {
            parser.responseLeniencies = Set.copyOf(leniencies);
            return this;
        }

        /** Replaces what is tolerated in responses. */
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
