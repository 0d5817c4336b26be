package dev.tautwire.netty.internal.install;

import dev.tautwire.netty.internal.Notices;
import dev.tautwire.netty.internal.channel.StockProgress;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.ChannelHandler;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpObjectDecoder;
import io.netty.handler.codec.http.HttpServerCodec;
import java.lang.reflect.Field;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Warns where a stock codec had other limits than ours. Netty keeps them private; one that cannot be read is none. */
final class StockLimits {
    private static final @Nullable Field LINE_PARSER = StockProgress.find(HttpObjectDecoder.class, "lineParser");
    private static final @Nullable Field HEADER_PARSER = StockProgress.find(HttpObjectDecoder.class, "headerParser");
    private static final @Nullable Field MAX_LENGTH =
            HEADER_PARSER == null ? null : StockProgress.find(HEADER_PARSER.getType(), "maxLength");
    private static final @Nullable Field DEPTH = StockProgress.find(HttpServerCodec.class, "maxPipelineDepth");

    private StockLimits() {}

    /** Each connection is compared, since each port may have its own limits. Each set of values is told once. */
    static void compare(ChannelHandler stock, Installation ours) {
        Object decoder = stock instanceof HttpObjectDecoder ? stock : read(StockProgress.DECODER, stock);
        int line = limit(MAX_LENGTH, read(LINE_PARSER, decoder));
        int fields = limit(MAX_LENGTH, read(HEADER_PARSER, decoder));
        int depth = limit(DEPTH, stock);

        Http1Config config = ours.config();
        HttpDecoderConfig given = ours.decoderConfig();
        int ourLine = given == null ? config.maxStartLineLength() : given.getMaxInitialLineLength();
        int ourFields = given == null ? config.maxFieldSectionSize() : given.getMaxHeaderSize();
        int ourDepth = config.maxPipelinedRequests();

        if ((isLowered(line, ourLine) || isLowered(fields, ourFields))
                && Notices.isNew(List.of(ours.side(), line, ourLine, fields, ourFields))) {
            Notices.warn(stock.getClass().getSimpleName()
                    + " accepted more than is now in force: maxInitialLineLength was " + line
                    + " and maxHeaderSize " + fields + ", and maxStartLineLength is " + ourLine
                    + " and maxFieldSectionSize " + ourFields
                    + ". Raise them in the Http1Config that you pass to install.");
        }
        if ((line < ourLine || fields < ourFields || depth < ourDepth)
                && Notices.isNew(List.of(ours.side(), line, ourLine, fields, ourFields, depth, ourDepth))) {
            StringJoiner looser = new StringJoiner("; ");
            describe(looser, "maxInitialLineLength", line, "maxStartLineLength", ourLine);
            describe(looser, "maxHeaderSize", fields, "maxFieldSectionSize", ourFields);
            describe(looser, "maxPipelineDepth", depth, "maxPipelinedRequests", ourDepth);
            Notices.warn(stock.getClass().getSimpleName() + " had a tighter limit than is now in force: " + looser
                    + ". To keep it, set it in the Http1Config that you pass to install.");
        }
    }

    private static boolean isLowered(int stock, int ours) {
        return stock > ours && stock != Integer.MAX_VALUE;
    }

    private static void describe(StringJoiner looser, String stockName, int stock, String ourName, int ours) {
        if (stock < ours) {
            looser.add(stockName + " was " + stock + ", and " + ourName + " is " + ours);
        }
    }

    private static int limit(@Nullable Field field, @Nullable Object owner) {
        return read(field, owner) instanceof Integer value ? value : Integer.MAX_VALUE;
    }

    private static @Nullable Object read(@Nullable Field field, @Nullable Object owner) {
        return field != null && owner != null && field.getDeclaringClass().isInstance(owner)
                ? StockProgress.read(field, owner)
                : null;
    }
}
