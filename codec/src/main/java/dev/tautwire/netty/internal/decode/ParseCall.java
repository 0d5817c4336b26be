package dev.tautwire.netty.internal.decode;

import dev.tautwire.netty.internal.InliningBarrier;
import dev.tautwire.wire.head.HeadParser;
import io.netty.buffer.ByteBuf;

/** Calls the parser behind an {@link InliningBarrier}. */
@SuppressWarnings("serial")
final class ParseCall extends InliningBarrier {
    private ParseCall() {}

    static int parse(HeadParser parser, ByteBuf in) {
        return parser.parse(ByteBufSource.INSTANCE, in, in.readerIndex(), in.writerIndex());
    }
}
