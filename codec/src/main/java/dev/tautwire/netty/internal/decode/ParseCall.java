package dev.tautwire.netty.internal.decode;

import dev.tautwire.netty.internal.InliningBarrier;
import dev.tautwire.wire.head.HeadParser;
import io.netty.buffer.ByteBuf;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;

/** Calls the parser behind an {@link InliningBarrier}. */
final class ParseCall {
    @SuppressWarnings("NonFinalStaticField")
    private static MethodHandle handle =
            InliningBarrier.to(MethodHandles.lookup(), "parseReadable", int.class, HeadParser.class, ByteBuf.class);

    private ParseCall() {}

    static int parse(HeadParser parser, ByteBuf in) {
        try {
            return (int) handle.invokeExact(parser, in);
        } catch (Throwable failure) {
            throw InliningBarrier.unchecked(failure);
        }
    }

    @SuppressWarnings("UnusedMethod") // The handle's target.
    private static int parseReadable(HeadParser parser, ByteBuf in) {
        return parser.parse(ByteBufSource.INSTANCE, in, in.readerIndex(), in.writerIndex());
    }
}
