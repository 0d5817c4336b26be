package dev.tautwire.wire;

import dev.tautwire.scan.ByteClass;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Limits and switches. Immutable, so one instance can serve every connection. {@link Builder} describes each. */
public final class Http1Config {
    private static final Http1Config DEFAULTS = builder().build();
    private static final Http1Config STRICT = builder().responseLeniencies().build();

    private final int maxStartLineLength;
    private final int maxFieldSectionSize;
    private final int maxFieldCount;
    private final int maxChunkLineLength;
    private final int maxChunkExtensionExcess;
    private final int maxEmptyLines;
    private final long maxBodySize;
    private final int maxPieceSize;
    private final int maxPipelinedRequests;
    private final int maxReadAhead;
    private final Duration lingerTimeout;
    private final long maxLingerBytes;
    private final Duration halfCloseTimeout;
    private final boolean keepAliveAfterRefusedConnect;
    private final boolean validateHost;
    private final boolean continueImmediately;
    private final boolean dateField;
    private final boolean deliverMalformedRequests;
    private final boolean failOnMissingResponse;
    private final Set<String> acceptedMethods;
    private final Set<Leniency> requestLeniencies;
    private final Set<Leniency> responseLeniencies;

    private Http1Config(Builder builder) {
        maxStartLineLength = atLeast("maxStartLineLength", builder.maxStartLineLength, 1);
        maxFieldSectionSize = atLeast("maxFieldSectionSize", builder.maxFieldSectionSize, 1);
        maxFieldCount = atLeast("maxFieldCount", builder.maxFieldCount, 1);
        maxChunkLineLength = atLeast("maxChunkLineLength", builder.maxChunkLineLength, 1);
        maxChunkExtensionExcess = atLeast("maxChunkExtensionExcess", builder.maxChunkExtensionExcess, 0);
        maxEmptyLines = atLeast("maxEmptyLines", builder.maxEmptyLines, 0);
        maxBodySize = atLeast("maxBodySize", builder.maxBodySize, 0);
        maxPieceSize = atLeast("maxPieceSize", builder.maxPieceSize, 1);
        maxPipelinedRequests = atLeast("maxPipelinedRequests", builder.maxPipelinedRequests, 1);
        maxReadAhead = atLeast("maxReadAhead", builder.maxReadAhead, 1);
        lingerTimeout = notNegative("lingerTimeout", builder.lingerTimeout);
        maxLingerBytes = atLeast("maxLingerBytes", builder.maxLingerBytes, 0);
        halfCloseTimeout = notNegative("halfCloseTimeout", builder.halfCloseTimeout);
        keepAliveAfterRefusedConnect = builder.keepAliveAfterRefusedConnect;
        validateHost = builder.validateHost;
        continueImmediately = builder.continueImmediately;
        dateField = builder.dateField;
        deliverMalformedRequests = builder.deliverMalformedRequests;
        failOnMissingResponse = builder.failOnMissingResponse;
        acceptedMethods = tokens("acceptedMethods", builder.acceptedMethods);
        requestLeniencies = without(
                "requestLeniencies",
                builder.requestLeniencies,
                Leniency.SPACES_IN_STATUS_LINE,
                Leniency.BLANKS_BEFORE_COLON);
        responseLeniencies = without("responseLeniencies", builder.responseLeniencies, Leniency.SPACES_IN_REQUEST_LINE);
    }

    /** Strict for requests, and tolerant of the harmless habits of real servers for responses. */
    public static Http1Config defaults() {
        return DEFAULTS;
    }

    /** The default limits, with no leniency in either direction. */
    public static Http1Config strict() {
        return STRICT;
    }

    /** A builder that starts from the defaults. */
    public static Builder builder() {
        return new Builder();
    }

    /** A builder that starts from this configuration. */
    public Builder toBuilder() {
        return builder()
                .maxStartLineLength(maxStartLineLength)
                .maxFieldSectionSize(maxFieldSectionSize)
                .maxFieldCount(maxFieldCount)
                .maxChunkLineLength(maxChunkLineLength)
                .maxChunkExtensionExcess(maxChunkExtensionExcess)
                .maxEmptyLines(maxEmptyLines)
                .maxBodySize(maxBodySize)
                .maxPieceSize(maxPieceSize)
                .maxPipelinedRequests(maxPipelinedRequests)
                .maxReadAhead(maxReadAhead)
                .lingerTimeout(lingerTimeout)
                .maxLingerBytes(maxLingerBytes)
                .halfCloseTimeout(halfCloseTimeout)
                .keepAliveAfterRefusedConnect(keepAliveAfterRefusedConnect)
                .validateHost(validateHost)
                .continueImmediately(continueImmediately)
                .dateField(dateField)
                .deliverMalformedRequests(deliverMalformedRequests)
                .failOnMissingResponse(failOnMissingResponse)
                .acceptedMethods(acceptedMethods)
                .requestLeniencies(requestLeniencies)
                .responseLeniencies(responseLeniencies);
    }

    public int maxStartLineLength() {
        return maxStartLineLength;
    }

    public int maxFieldSectionSize() {
        return maxFieldSectionSize;
    }

    public int maxFieldCount() {
        return maxFieldCount;
    }

    public int maxChunkLineLength() {
        return maxChunkLineLength;
    }

    public int maxChunkExtensionExcess() {
        return maxChunkExtensionExcess;
    }

    public int maxEmptyLines() {
        return maxEmptyLines;
    }

    public long maxBodySize() {
        return maxBodySize;
    }

    public int maxPieceSize() {
        return maxPieceSize;
    }

    public int maxPipelinedRequests() {
        return maxPipelinedRequests;
    }

    public int maxReadAhead() {
        return maxReadAhead;
    }

    public Duration lingerTimeout() {
        return lingerTimeout;
    }

    public long maxLingerBytes() {
        return maxLingerBytes;
    }

    public Duration halfCloseTimeout() {
        return halfCloseTimeout;
    }

    public boolean keepAliveAfterRefusedConnect() {
        return keepAliveAfterRefusedConnect;
    }

    public boolean validateHost() {
        return validateHost;
    }

    public boolean continueImmediately() {
        return continueImmediately;
    }

    public boolean dateField() {
        return dateField;
    }

    public boolean deliverMalformedRequests() {
        return deliverMalformedRequests;
    }

    public boolean failOnMissingResponse() {
        return failOnMissingResponse;
    }

    public Set<String> acceptedMethods() {
        return acceptedMethods;
    }

    public Set<Leniency> requestLeniencies() {
        return requestLeniencies;
    }

    public Set<Leniency> responseLeniencies() {
        return responseLeniencies;
    }

    private static int atLeast(String name, int value, int least) {
        return (int) atLeast(name, (long) value, least);
    }

    private static long atLeast(String name, long value, int least) {
        if (value < least) {
            throw new IllegalArgumentException(name + " must be at least " + least + ", but is " + value);
        }
        return value;
    }

    private static Duration notNegative(String name, Duration value) {
        if (Objects.requireNonNull(value, name).isNegative()) {
            throw new IllegalArgumentException(name + " must not be negative, but is " + value);
        }
        return value;
    }

    private static Set<String> tokens(String name, Set<String> values) {
        for (String value : values) {
            if (value.isEmpty() || !value.chars().allMatch(c -> c < 0x80 && ByteClass.isToken((byte) c))) {
                throw new IllegalArgumentException(name + " must hold tokens, but has \"" + value + '"');
            }
        }
        return values;
    }

    private static Set<Leniency> without(String name, Set<Leniency> values, Leniency... otherDirection) {
        for (Leniency leniency : otherDirection) {
            if (values.contains(leniency)) {
                throw new IllegalArgumentException(
                        name + " cannot hold " + leniency + ": it is for the other direction");
            }
        }
        return values;
    }

    /** Collects settings; {@link #build()} checks them. */
    public static final class Builder {
        private int maxStartLineLength = 16 * 1024;
        private int maxFieldSectionSize = 64 * 1024;
        private int maxFieldCount = 256;
        private int maxChunkLineLength = 4 * 1024;
        private int maxChunkExtensionExcess = 64 * 1024;
        private int maxEmptyLines = 16;
        private long maxBodySize = Long.MAX_VALUE;
        private int maxPieceSize = 8 * 1024;
        private int maxPipelinedRequests = 1;
        private int maxReadAhead = 64 * 1024;
        private Duration lingerTimeout = Duration.ofSeconds(5);
        private long maxLingerBytes = 64L * 1024 * 1024;
        private Duration halfCloseTimeout = Duration.ofSeconds(30);
        private boolean keepAliveAfterRefusedConnect;
        private boolean validateHost = true;
        private boolean continueImmediately;
        private boolean dateField;
        private boolean deliverMalformedRequests;
        private boolean failOnMissingResponse = true;
        private Set<String> acceptedMethods = Set.of();
        private Set<Leniency> requestLeniencies = Set.of();
        private Set<Leniency> responseLeniencies = Set.of(
                Leniency.BARE_LF,
                Leniency.FOLDED_LINES,
                Leniency.BLANKS_BEFORE_COLON,
                Leniency.SPACES_IN_STATUS_LINE,
                Leniency.BLANKS_AFTER_CHUNK_SIZE,
                Leniency.REPEATED_CONTENT_LENGTH);

        private Builder() {}

        /** The longest request line or status line, without its line end. Default 16 KiB; past it, 414. */
        public Builder maxStartLineLength(int value) {
            maxStartLineLength = value;
            return this;
        }

        /**
         * The most bytes in the field lines of a head, without line ends; trailers have the same allowance again.
         * Default 64 KiB; past it, 431.
         */
        public Builder maxFieldSectionSize(int value) {
            maxFieldSectionSize = value;
            return this;
        }

        /** The most fields in a head, and again in trailers. Default 256; past it, 431. */
        public Builder maxFieldCount(int value) {
            maxFieldCount = value;
            return this;
        }

        /** The longest chunk size with its extensions, without CRLF. Default 4 KiB; past it, 400. */
        public Builder maxChunkLineLength(int value) {
            maxChunkLineLength = value;
            return this;
        }

        /**
         * How far the chunk extension bytes of a message may outnumber its body bytes. Default 64 KiB; past it, 400.
         */
        public Builder maxChunkExtensionExcess(int value) {
            maxChunkExtensionExcess = value;
            return this;
        }

        /** The most empty lines before a message. Default 16; past it, 400. */
        public Builder maxEmptyLines(int value) {
            maxEmptyLines = value;
            return this;
        }

        /** The largest body that is received. No limit by default; past it, 413. */
        public Builder maxBodySize(long value) {
            maxBodySize = value;
            return this;
        }

        /** The largest piece of a body that a Netty codec emits. Default 8 KiB. */
        public Builder maxPieceSize(int value) {
            maxPieceSize = value;
            return this;
        }

        /**
         * How many requests of a connection may be with the application at once. Default 1. Above 1, the application
         * must answer in order.
         */
        public Builder maxPipelinedRequests(int value) {
            maxPipelinedRequests = value;
            return this;
        }

        /** How many bytes may wait behind a held request before reading pauses. Default 64 KiB. */
        public Builder maxReadAhead(int value) {
            maxReadAhead = value;
            return this;
        }

        /**
         * How long a closing server discards input, so that no reset destroys its last response. Default 5 seconds;
         * zero closes at once.
         */
        public Builder lingerTimeout(Duration value) {
            lingerTimeout = value;
            return this;
        }

        /** How much input a closing server discards before it gives up. Default 64 MiB. */
        public Builder maxLingerBytes(long value) {
            maxLingerBytes = value;
            return this;
        }

        /**
         * How long a server connection stays open without a write, once the client has ended its input. It bounds an
         * unanswered request, an unfinished response and a tunnel. Default 30 seconds; zero turns it off.
         */
        public Builder halfCloseTimeout(Duration value) {
            halfCloseTimeout = value;
            return this;
        }

        /**
         * Whether a server connection stays open after a CONNECT that was refused. Default false, since the bytes behind
         * the request may have been meant for the tunnel. Turn it on in a proxy that answers 407.
         */
        public Builder keepAliveAfterRefusedConnect(boolean value) {
            keepAliveAfterRefusedConnect = value;
            return this;
        }

        /** Whether a request needs exactly one well-formed Host (HTTP/1.0 may have none). Default true. */
        public Builder validateHost(boolean value) {
            validateHost = value;
            return this;
        }

        /**
         * Whether the server codec answers {@code Expect: 100-continue} itself, and removes that field. Default false.
         */
        public Builder continueImmediately(boolean value) {
            continueImmediately = value;
            return this;
        }

        /** Whether a final response without a Date field gains one. Default false. */
        public Builder dateField(boolean value) {
            dateField = value;
            return this;
        }

        /**
         * Whether a malformed request reaches the application with a failed {@code DecoderResult}, as with the stock
         * codec, instead of being refused. Default false.
         */
        public Builder deliverMalformedRequests(boolean value) {
            deliverMalformedRequests = value;
            return this;
        }

        /**
         * Whether the client codec reports an error when the connection closes with a request unanswered. Default true.
         * Turn it off in a client that notices the close by itself, and retries.
         */
        public Builder failOnMissingResponse(boolean value) {
            failOnMissingResponse = value;
            return this;
        }

        /** The only request methods to accept, by exact case; others get 501. Empty, the default, accepts any. */
        public Builder acceptedMethods(Collection<String> methods) {
            acceptedMethods = Set.copyOf(methods);
            return this;
        }

        /** Replaces what is tolerated in requests. Default: none. */
        public Builder requestLeniencies(Collection<Leniency> leniencies) {
            requestLeniencies = Set.copyOf(leniencies);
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
            responseLeniencies = Set.copyOf(leniencies);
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
