package dev.tautwire.netty.internal.decode;

import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import io.netty.handler.codec.http.DefaultHttpHeadersFactory;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.UnaryOperator;

/** What the arguments of the stock codec's longer constructors mean. Whatever one leaves out keeps our default. */
public record StockArguments(DecoderOptions options) {
    public static StockArguments of(
            int maxInitialLineLength, int maxHeaderSize, int maxChunkSize, boolean validateHeaders) {
        DecoderOptions limits = DecoderOptions.of(maxInitialLineLength, maxHeaderSize, maxChunkSize);
        return new StockArguments(
                validateHeaders
                        ? limits
                        : new DecoderOptions(
                                limits.config(),
                                DefaultHttpHeadersFactory.headersFactory().withValidation(false),
                                DefaultHttpHeadersFactory.trailersFactory().withValidation(false),
                                limits.chunkedSupported(),
                                limits.allowPartialChunks()));
    }

    public StockArguments allowDuplicateContentLengths(boolean allow) {
        Http1Config config = options.config();
        return with(builder -> builder.requestLeniencies(withRepeatedLength(config.requestLeniencies(), allow))
                .responseLeniencies(withRepeatedLength(config.responseLeniencies(), allow)));
    }

    private static Set<Leniency> withRepeatedLength(Set<Leniency> others, boolean allow) {
        Set<Leniency> leniencies = EnumSet.of(Leniency.REPEATED_CONTENT_LENGTH);
        leniencies.addAll(others);
        if (!allow) {
            leniencies.remove(Leniency.REPEATED_CONTENT_LENGTH);
        }
        return leniencies;
    }

    public StockArguments allowPartialChunks(boolean allow) {
        return copy(options.config(), allow);
    }

    public StockArguments maxPipelineDepth(int depth) {
        return with(builder -> builder.maxPipelinedRequests(depth));
    }

    /** Whoever asks for this expects the stock exception, and at a local close too. */
    public StockArguments failOnMissingResponse(boolean fail) {
        return with(builder -> builder.failOnMissingResponse(fail).stockExceptions(fail));
    }

    public StockArguments parseHttpAfterConnectRequest(boolean parse) {
        return with(builder -> builder.parseResponsesAfterConnect(parse));
    }

    private StockArguments with(UnaryOperator<Http1Config.Builder> change) {
        return copy(change.apply(options.config().toBuilder()).build(), options.allowPartialChunks());
    }

    private StockArguments copy(Http1Config config, boolean allowPartialChunks) {
        return new StockArguments(new DecoderOptions(
                config,
                options.headersFactory(),
                options.trailersFactory(),
                options.chunkedSupported(),
                allowPartialChunks));
    }
}
