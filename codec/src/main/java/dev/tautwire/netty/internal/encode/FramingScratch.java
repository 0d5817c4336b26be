package dev.tautwire.netty.internal.encode;

import dev.tautwire.connection.internal.Policy;
import dev.tautwire.netty.Http1Headers;
import dev.tautwire.netty.internal.headers.HeadersAccess;
import dev.tautwire.netty.internal.headers.StockNames;
import dev.tautwire.scan.Words;
import dev.tautwire.wire.body.BodyEncoder;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.internal.HeadAccess;
import dev.tautwire.wire.internal.SpelledName;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.util.AsciiString;
import io.netty.util.concurrent.FastThreadLocal;
import java.util.Iterator;
import java.util.Map;

/**
 * A thread's scratch space for one write: the bytes that go before its data (head, size line) and after it (CRLF, last
 * chunk, trailers). They must be in buffers before anything is called that could write.
 */
final class FramingScratch {
    private static final FastThreadLocal<FramingScratch> CURRENT = new FastThreadLocal<>() {
        @Override
        protected FramingScratch initialValue() {
            return new FramingScratch();
        }
    };

    /** Enough for the framing of any chunk that a buffer can hold. */
    static final int ROOM_AROUND_CHUNK = 12;

    private static final String HEX_DIGITS = "0123456789abcdef";
    private static final int CRLF = '\r' << Byte.SIZE | '\n';
    private static final int LAST_CHUNK = '0' << Short.SIZE | CRLF;

    final HeadWriter head = new HeadWriter();
    private final HeadWriter trailers = new HeadWriter();
    private final byte[] sizeLine = new byte[BodyEncoder.MAX_SIZE_LINE_LENGTH];

    private int headLength;
    private int sizeLineLength;
    private int trailersLength;

    private FramingScratch() {}

    static FramingScratch begin() {
        FramingScratch output = CURRENT.get();
        output.headLength = 0;
        output.sizeLineLength = 0;
        output.trailersLength = 0;
        return output;
    }

    static void addFields(HeadWriter writer, HttpHeaders headers) {
        if (headers instanceof Http1Headers checked) {
            HeadersAccess.get().writeTo(checked, writer);
            return;
        }
        for (Iterator<Map.Entry<CharSequence, CharSequence>> fields = headers.iteratorCharSequence();
                fields.hasNext(); ) {
            Map.Entry<CharSequence, CharSequence> field = fields.next();
            CharSequence name = field.getKey();
            CharSequence value = field.getValue();
            SpelledName spelled = StockNames.spelled(name);
            if (spelled != null && value instanceof String text) {
                HeadAccess.get().addLine(writer, spelled, text);
            } else {
                addValue(spelled != null ? HeadAccess.get().name(writer, spelled) : addName(writer, name), value);
            }
        }
    }

    private static HeadWriter addName(HeadWriter writer, CharSequence name) {
        return name instanceof AsciiString ascii
                ? writer.name(ascii.array(), ascii.arrayOffset(), ascii.arrayOffset() + ascii.length())
                : writer.name(name);
    }

    private static void addValue(HeadWriter writer, CharSequence value) {
        if (value instanceof AsciiString ascii) {
            writer.value(ascii.array(), ascii.arrayOffset(), ascii.arrayOffset() + ascii.length());
        } else {
            writer.value(value);
        }
    }

    /** Appends a whole chunk of under 64 KiB to a buffer that has room. If it throws, the buffer is as it was. */
    static void writeSmallChunk(ByteBuf buffer, ByteBuf data, int length) {
        int digits = (Integer.SIZE + 3 - Integer.numberOfLeadingZeros(length)) / 4;
        // The size line as one word, since each call on a buffer checks its bounds and its reference count.
        long line = Words.CRLF;
        for (int rest = length; rest != 0; rest >>>= 4) {
            line = line << Byte.SIZE | HEX_DIGITS.charAt(rest & 0xF);
        }
        int at = buffer.writerIndex();
        buffer.setLongLE(at, line);
        at += digits + 2;
        if (data.hasArray()) {
            buffer.setBytes(at, data.array(), data.arrayOffset() + data.readerIndex(), length);
        } else {
            buffer.setBytes(at, data, data.readerIndex(), length);
        }
        buffer.setShort(at + length, CRLF).writerIndex(at + length + 2);
    }

    void finishHead() {
        headLength = head.finish();
    }

    void frameChunk(long size) {
        sizeLineLength = size == 0 ? 0 : BodyEncoder.writeSizeLine(size, sizeLine, 0);
    }

    /** Validates trailers, which are sent unless {@link #dropTrailers()} follows. */
    void setTrailers(HttpHeaders fields, Policy policy) {
        addFields(HeadAccess.get().startTrailers(trailers, policy.sentLeniencies, policy.sendsAsWritten), fields);
        trailersLength = trailers.finish();
    }

    void dropTrailers() {
        trailersLength = 0;
    }

    boolean hasTrailers() {
        return trailersLength > 0;
    }

    /** Everything in one buffer, with a copy of the data. */
    ByteBuf around(ByteBufAllocator allocator, ByteBuf data, int length) {
        ByteBuf buffer = allocator.ioBuffer(lengthAround(length));
        try {
            return writeAround(buffer, data, length);
        } catch (RuntimeException unreadableData) {
            buffer.release();
            throw unreadableData;
        }
    }

    int lengthAround(int length) {
        return lengthBefore() + length + lengthAfter();
    }

    ByteBuf writeAround(ByteBuf buffer, ByteBuf data, int length) {
        if (length > 0 && headLength > 0 && (sizeLineLength | trailersLength) == 0) {
            // Each copy into a direct buffer is a costly call, so the data joins the head in its array first.
            byte[] whole = HeadAccess.get().arrayWithRoom(head, length);
            data.getBytes(data.readerIndex(), whole, headLength, length);
            return buffer.writeBytes(whole, 0, headLength + length);
        }
        writeBefore(buffer);
        if (length > 0 && data.hasArray()) {
            // Without Unsafe, a copy between buffers allocates a view of each.
            buffer.writeBytes(data.array(), data.arrayOffset() + data.readerIndex(), length);
        } else if (length > 0) {
            buffer.writeBytes(data, data.readerIndex(), length);
        }
        return writeAfter(buffer);
    }

    boolean isEmpty() {
        return (headLength | sizeLineLength | trailersLength) == 0;
    }

    int lengthBefore() {
        return headLength + sizeLineLength;
    }

    int lengthAfter() {
        return (sizeLineLength > 0 ? 2 : 0) + (hasTrailers() ? 3 + trailersLength : 0);
    }

    ByteBuf writeBefore(ByteBuf buffer) {
        if (headLength > 0) {
            buffer.writeBytes(head.array(), 0, headLength);
        }
        if (sizeLineLength > 0 && sizeLineLength <= Long.BYTES && buffer.writableBytes() >= Long.BYTES) {
            int at = buffer.writerIndex();
            return buffer.setLongLE(at, Words.get(sizeLine, 0)).writerIndex(at + sizeLineLength);
        }
        return sizeLineLength > 0 ? buffer.writeBytes(sizeLine, 0, sizeLineLength) : buffer;
    }

    ByteBuf writeAfter(ByteBuf buffer) {
        if (sizeLineLength > 0) {
            buffer.writeShort(CRLF);
        }
        return hasTrailers() ? buffer.writeMedium(LAST_CHUNK).writeBytes(trailers.array(), 0, trailersLength) : buffer;
    }
}
