package dev.tautwire.netty.internal.decode;

import dev.tautwire.wire.head.HeadParser;
import io.netty.buffer.ByteBuf;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/**
 * Calls the parser in a way that the JIT cannot inline. Compiled as part of a pipeline, the parser uses up the
 * compiler's budget; what comes after that is left as calls, and its vectors are boxed.
 */
final class ParseCall {
    /** Not final: only a constant handle is inlined. */
    @SuppressWarnings("NonFinalStaticField")
    private static MethodHandle handle = find();

    private ParseCall() {}

    static int parse(HeadParser parser, ByteBuf in) {
        try {
            return (int) handle.invokeExact(parser, in);
        } catch (RuntimeException | Error failure) {
            throw failure;
        } catch (Throwable checked) {
            throw new AssertionError(checked);
        }
    }

    @SuppressWarnings("UnusedMethod") // The handle's target.
    private static int parseReadable(HeadParser parser, ByteBuf in) {
        return parser.parse(ByteBufSource.INSTANCE, in, in.readerIndex(), in.writerIndex());
    }

    private static MethodHandle find() {
        try {
            MethodType type = MethodType.methodType(int.class, HeadParser.class, ByteBuf.class);
            return MethodHandles.lookup().findStatic(ParseCall.class, "parseReadable", type);
        } catch (ReflectiveOperationException impossible) {
            throw new LinkageError("parseReadable", impossible);
        }
    }
}
