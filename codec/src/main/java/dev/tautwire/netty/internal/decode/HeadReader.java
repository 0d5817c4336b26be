package dev.tautwire.netty.internal.decode;

import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.head.Head;
import dev.tautwire.wire.head.HeadParser;
import dev.tautwire.wire.head.RequestParser;
import dev.tautwire.wire.head.ResponseParser;
import dev.tautwire.wire.head.StartLineParser;
import dev.tautwire.wire.internal.HeadAccess;
import dev.tautwire.wire.internal.HeadRules;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.concurrent.FastThreadLocal;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Gives a connection a parser without its owning one. The parser and its scratch space belong to the thread; a
 * connection takes them away only while its head is partial, and the thread then makes itself another.
 *
 * @param <P> the kind of parser
 */
public final class HeadReader<P extends StartLineParser> {
    private static final FastThreadLocal<Spare<RequestParser>> REQUEST_PARSERS = new PerThread<>() {
        @Override
        RequestParser newParser() {
            return new RequestParser();
        }
    };
    private static final FastThreadLocal<Spare<ResponseParser>> RESPONSE_PARSERS = new PerThread<>() {
        @Override
        ResponseParser newParser() {
            return new ResponseParser();
        }
    };

    private final FastThreadLocal<Spare<P>> threadParser;
    private final Http1Config config;
    private @Nullable P partial;

    private HeadReader(FastThreadLocal<Spare<P>> threadParser, Http1Config config) {
        this.threadParser = threadParser;
        this.config = config;
    }

    public static HeadReader<RequestParser> ofRequests(Http1Config config) {
        return new HeadReader<>(REQUEST_PARSERS, config);
    }

    public static HeadReader<ResponseParser> ofResponses(Http1Config config) {
        return new HeadReader<>(RESPONSE_PARSERS, config);
    }

    /** The parser for the next {@link #read}. Finish with it before calling anything that could decode. */
    public P parser() {
        if (partial != null) {
            return partial;
        }
        P parser = threadParser.get().borrow();
        parser.reset(config);
        return parser;
    }

    /** Returns what {@link HeadParser#parse} does. A head is consumed only when it is complete. */
    public int read(P parser, ByteBuf in) {
        int length = ParseCall.parse(parser, in);
        if (length == HeadParser.PARTIAL) {
            if (partial == null) {
                partial = parser;
                threadParser.get().parser = null;
            }
            return length;
        }
        if (partial != null) {
            partial = null;
            threadParser.get().parser = parser;
        }
        if (length > 0) {
            in.skipBytes(length);
        }
        return length;
    }

    /** Returns what {@link #read} would, and changes nothing. */
    public int peek(ByteBuf in) {
        P parser = threadParser.get().borrow();
        parser.reset(config);
        return ParseCall.parse(parser, in);
    }

    /** Whether a head has begun and is not yet complete. */
    public boolean isInsideHead() {
        return partial != null && partial.hasBegun();
    }

    /** Whether the buffer has more in it than line ends. */
    public static boolean holdsMessage(ByteBuf in) {
        return HeadRules.holdsMessage(ByteBufSource.INSTANCE, in, in.readerIndex(), in.writerIndex());
    }

    /** The version of a parsed head. */
    public static HttpVersion versionOf(Head head) {
        int digits = HeadAccess.get().irregularVersion(head);
        if (digits >= 0) {
            return new HttpVersion("HTTP", digits / 10, digits % 10, head.minorVersion() > 0);
        }
        return head.minorVersion() == 0 ? HttpVersion.HTTP_1_0 : HttpVersion.HTTP_1_1;
    }

    /** Fires each leniency as a user event. */
    public static void report(ChannelHandlerContext ctx, Set<Leniency> leniencies) {
        if (!leniencies.isEmpty()) {
            leniencies.forEach(ctx::fireUserEventTriggered);
        }
    }

    /** Drops a partial head. */
    public void reset() {
        partial = null;
    }

    private abstract static class PerThread<P> extends FastThreadLocal<Spare<P>> {
        abstract P newParser();

        @Override
        protected final Spare<P> initialValue() {
            return new Spare<>(this);
        }
    }

    private static final class Spare<P> {
        private final PerThread<P> factory;
        private @Nullable P parser;

        Spare(PerThread<P> factory) {
            this.factory = factory;
        }

        P borrow() {
            if (parser == null) {
                parser = factory.newParser();
            }
            return parser;
        }
    }
}
