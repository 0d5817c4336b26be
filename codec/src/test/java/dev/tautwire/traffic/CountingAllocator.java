package dev.tautwire.traffic;

import dev.tautwire.testing.Bytes;
import io.netty.buffer.AbstractByteBufAllocator;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.UnpooledDirectByteBuf;
import io.netty.buffer.UnpooledHeapByteBuf;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** Knows at once which of its buffers are unreleased, and can be made to fail. */
public final class CountingAllocator extends AbstractByteBufAllocator {
    private final Queue<ByteBuf> buffers = new ConcurrentLinkedQueue<>();
    private final AtomicInteger calls = new AtomicInteger();
    private volatile int failingCall;

    /** Makes the nth call from now fail. */
    public void failCall(int nth) {
        failingCall = calls.get() + nth;
    }

    public boolean hasFailed() {
        return failingCall > 0 && calls.get() >= failingCall;
    }

    /** A buffer of the test's own making: it is tracked, but is not a call that can fail. */
    public ByteBuf own(String text) {
        ByteBuf buffer = new UnpooledHeapByteBuf(this, text.length(), text.length()).writeBytes(Bytes.of(text));
        buffers.add(buffer);
        return buffer;
    }

    /** The capacity of all buffers that have not been released. */
    public long liveBytes() {
        buffers.removeIf(buffer -> buffer.refCnt() == 0);
        return buffers.stream().mapToLong(ByteBuf::capacity).sum();
    }

    public void assertAllReleased() {
        buffers.removeIf(buffer -> buffer.refCnt() == 0);
        if (!buffers.isEmpty()) {
            throw new AssertionError("leaked " + buffers);
        }
    }

    @Override
    public boolean isDirectBufferPooled() {
        return false;
    }

    @Override
    protected ByteBuf newHeapBuffer(int initialCapacity, int maxCapacity) {
        return track(() -> new UnpooledHeapByteBuf(this, initialCapacity, maxCapacity));
    }

    @Override
    protected ByteBuf newDirectBuffer(int initialCapacity, int maxCapacity) {
        return track(() -> new UnpooledDirectByteBuf(this, initialCapacity, maxCapacity));
    }

    private ByteBuf track(Supplier<ByteBuf> allocation) {
        if (calls.incrementAndGet() == failingCall) {
            throw new OutOfMemoryError("simulated");
        }
        ByteBuf buffer = allocation.get();
        buffers.add(buffer);
        return buffer;
    }
}
