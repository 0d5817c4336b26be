package dev.tautwire.testing;

import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import io.netty.util.ResourceLeakDetector;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Fails a test class that leaked a {@code ByteBuf}. It registers itself wherever it is on the class path.
 *
 * <p>Netty tracks pooled and direct buffers only, so take test input from {@link Bytes#buffer}, not {@code Unpooled}.
 */
public final class LeakCheck implements BeforeAllCallback, AfterAllCallback {
    private static final BlockingQueue<String> LEAKS = new LinkedBlockingQueue<>();
    private static final long COLLECTION_TIMEOUT_MILLIS = 30_000;

    @Override
    public void beforeAll(ExtensionContext context) {
        ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.PARANOID);
        ByteBufUtil.setLeakListener((type, records) -> LEAKS.add(records));
    }

    @Override
    public void afterAll(ExtensionContext context) throws InterruptedException {
        // References found by one collection are queued in any order, but all before those of the next.
        collectGarbage();
        collectGarbage();
        // The detector reports only while it tracks a new buffer.
        ByteBufAllocator.DEFAULT.directBuffer(1).release();

        List<String> leaks = new ArrayList<>();
        if (LEAKS.drainTo(leaks) > 0) {
            // Netty logs each leak that it has just found.
            TestLog.printWhole();
            throw new AssertionError("ByteBuf leaked in " + leaks.size() + " place(s). The first:" + leaks.get(0));
        }
    }

    private static void collectGarbage() throws InterruptedException {
        ReferenceQueue<Object> collected = new ReferenceQueue<>();
        Reference<Object> sentinel = new WeakReference<>(new Object(), collected);
        System.gc();
        if (!sentinel.equals(collected.remove(COLLECTION_TIMEOUT_MILLIS))) {
            throw new IllegalStateException("System.gc() collected nothing, so leaks cannot be detected");
        }
    }
}
