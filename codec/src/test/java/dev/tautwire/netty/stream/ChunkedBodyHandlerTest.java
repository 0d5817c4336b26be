package dev.tautwire.netty.stream;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.netty.Http1ServerCodec;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.stream.ChunkedStream;
import io.netty.util.ReferenceCountUtil;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(30)
class ChunkedBodyHandlerTest {
    private static final String FAIL = "fail";

    private final ChunkedBodyHandler handler = new ChunkedBodyHandler();
    private final EmbeddedChannel channel = new EmbeddedChannel(new Http1ServerCodec(), handler);
    private final Queue<Runnable> executor = new ArrayDeque<>();

    @BeforeEach
    void startAResponse() {
        channel.writeInbound(Unpooled.copiedBuffer("GET / HTTP/1.1\r\nHost: a\r\n\r\n", US_ASCII));
        HttpResponse head = new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK);
        HttpUtil.setTransferEncodingChunked(head, true);
        channel.writeAndFlush(head);
        assertThat(sent()).startsWith("HTTP/1.1 200");
    }

    @AfterEach
    void closeChannel() {
        channel.finishAndReleaseAll();
    }

    @Test
    void streamsAnInputStreamWithTrailersComputedAtTheEnd() {
        Pieces stream = new Pieces("one", "three");
        ChannelFuture write = channel.writeAndFlush(
                ChunkedBody.from(stream, executor::add).trailers(fields -> fields.setInt("Reads", stream.reads)));
        settle();
        assertThat(sent()).isEqualTo("3\r\none\r\n5\r\nthree\r\n0\r\nReads: 3\r\n\r\n");
        assertThat(write.isSuccess()).isTrue();
        assertThat(stream.closes).isOne();
        assertThat(channel.isOpen()).isTrue();
    }

    @Test
    void streamsAChunkedInputWithAVoidPromise() {
        Pieces stream = new Pieces("a", "b");
        channel.writeAndFlush(ChunkedBody.from(new ChunkedStream(stream)), channel.voidPromise());
        assertThat(sent()).isEqualTo("1\r\na\r\n1\r\nb\r\n0\r\n\r\n");
        assertThat(stream.closes).isOne();
    }

    @Test
    void anEmptySourceOrReadAddsNoChunk() {
        channel.writeAndFlush(ChunkedBody.from(new Pieces(""), executor::add));
        settle();
        assertThat(sent()).isEqualTo("0\r\n\r\n");
    }

    @Test
    void touchesABlockingSourceOnlyOnTheExecutor() {
        Pieces stream = new Pieces("a");
        channel.writeAndFlush(ChunkedBody.from(new ChunkedStream(stream), executor::add));
        channel.flush();
        assertThat(executor).as("one read at a time").hasSize(1);
        channel.close();
        assertThat(stream.reads + stream.closes).isZero();
        settle();
        assertThat(stream.closes).isOne();
        assertThat(stream.reads).isZero();
    }

    @Test
    void resumingDuringAReadThatFindsNothingIsNotLost() {
        ChunkedStream late = new ChunkedStream(new Pieces("a")) {
            private boolean asked;

            @Override
            public ByteBuf readChunk(ByteBufAllocator allocator) throws Exception {
                if (asked) {
                    return super.readChunk(allocator);
                }
                asked = true;
                handler.resumeTransfer();
                return null;
            }
        };
        channel.writeAndFlush(ChunkedBody.from(late, executor::add));
        settle();
        assertThat(sent()).isEqualTo("1\r\na\r\n0\r\n\r\n");
    }

    @Test
    void readsOnlyWhileTheChannelIsWritable() {
        Pieces stream = new Pieces("a");
        setWritable(false);
        ChannelFuture write = channel.writeAndFlush(ChunkedBody.from(stream, executor::add));
        settle();
        assertThat(stream.reads).isZero();
        setWritable(true);
        settle();
        assertThat(write.isSuccess()).isTrue();
    }

    @Test
    void aLongBodyLetsOtherTasksRun() {
        Pieces stream = new Pieces(Collections.nCopies(1000, "a").toArray(String[]::new));
        int[] readsSeenByTask = new int[1];
        channel.pipeline().addFirst(new ChannelOutboundHandlerAdapter() {
            @Override
            public void write(ChannelHandlerContext ctx, Object msg, ChannelPromise promise) {
                // Stands in for a peer that always keeps up, and keeps EmbeddedChannel from running tasks early.
                ReferenceCountUtil.release(msg);
                promise.setSuccess();
            }

            @Override
            public void flush(ChannelHandlerContext ctx) {}
        });
        channel.eventLoop().execute(() -> {
            channel.pipeline().writeAndFlush(ChunkedBody.from(new ChunkedStream(stream)));
            readsSeenByTask[0] = stream.reads;
        });
        for (int turn = 0; turn < 1000 && stream.closes == 0; turn++) {
            channel.runPendingTasks();
        }
        assertThat(readsSeenByTask[0]).isBetween(1, 100);
        assertThat(stream.reads).isGreaterThan(1000);
    }

    @Test
    void aFailingSourceClosesTheConnectionWithoutEndingTheMessage() {
        Pieces stream = new Pieces("one", FAIL);
        ChannelFuture write = channel.writeAndFlush(ChunkedBody.from(stream, executor::add));
        assertAborted(write, stream, "3\r\none\r\n");
        assertThat(write.cause()).isInstanceOf(IOException.class).hasMessage(FAIL);
    }

    @Test
    void aFailingChunkedInputClosesTheConnectionWithoutEndingTheMessage() {
        Pieces stream = new Pieces("a", FAIL);
        assertAborted(channel.writeAndFlush(ChunkedBody.from(new ChunkedStream(stream))), stream, "1\r\na\r\n");
    }

    @Test
    void failingTrailersCloseTheConnectionWithoutEndingTheMessage() {
        Pieces stream = new Pieces("a");
        ChunkedBody body = ChunkedBody.from(stream, executor::add).trailers(fields -> fields.set("A", "b\r\nC: d"));
        assertAborted(channel.writeAndFlush(body), stream, "1\r\na\r\n");
    }

    @Test
    void cancellingTheWriteClosesTheConnection() {
        Pieces stream = new Pieces("a");
        ChannelFuture write = channel.writeAndFlush(ChunkedBody.from(stream, executor::add));
        write.cancel(false);
        assertAborted(write, stream, "");
    }

    @Test
    void aPieceThatArrivesAfterTheCloseIsDropped() {
        Pieces stream = new Pieces("a");
        ChannelFuture write = channel.writeAndFlush(ChunkedBody.from(stream, executor::add));
        stream.duringRead = channel::close;
        assertAborted(write, stream, "");
        assertThat(stream.reads).isOne();
    }

    @Test
    void writingToAClosedChannelClosesTheSource() {
        Pieces stream = new Pieces("a");
        channel.close();
        assertAborted(channel.writeAndFlush(ChunkedBody.from(stream, executor::add)), stream, "");
    }

    @Test
    void removingTheHandlerAbortsTheBody() {
        Pieces stream = new Pieces("a");
        ChannelFuture write = channel.write(ChunkedBody.from(stream, executor::add));
        channel.pipeline().remove(handler);
        assertAborted(write, stream, "");
    }

    @Test
    void aRefusingExecutorFailsTheWriteAndTheSourceIsStillClosed() throws InterruptedException {
        Pieces stream = new Pieces("a");
        ChannelFuture write = channel.writeAndFlush(ChunkedBody.from(stream, task -> {
            throw new RejectedExecutionException();
        }));
        stream.closed.await();
        assertAborted(write, stream, "");
        assertThat(write.cause()).isInstanceOf(RejectedExecutionException.class);
    }

    @Test
    void releasingAnUnwrittenBodyClosesTheSource() {
        Pieces stream = new Pieces("a");
        ChunkedBody.from(stream, executor::add).release();
        settle();
        assertThat(stream.closes).isOne();
    }

    private void assertAborted(ChannelFuture write, Pieces stream, String expectedOutput) {
        settle();
        assertThat(sent()).isEqualTo(expectedOutput);
        assertThat(write.cause()).isNotNull();
        assertThat(channel.isOpen()).isFalse();
        assertThat(stream.closes).isOne();
    }

    private void setWritable(boolean writable) {
        channel.unsafe().outboundBuffer().setUserDefinedWritability(1, writable);
    }

    private void settle() {
        channel.runPendingTasks();
        while (!executor.isEmpty()) {
            executor.remove().run();
            channel.runPendingTasks();
        }
    }

    private String sent() {
        StringBuilder text = new StringBuilder();
        for (ByteBuf bytes = channel.readOutbound(); bytes != null; bytes = channel.readOutbound()) {
            text.append(bytes.toString(US_ASCII));
            bytes.release();
        }
        return text.toString();
    }

    /** Gives one piece for each read. */
    private static final class Pieces extends InputStream {
        private final Queue<String> pieces;
        final CountDownLatch closed = new CountDownLatch(1);
        Runnable duringRead = () -> {};
        int reads;
        int closes;

        Pieces(String... pieces) {
            this.pieces = new ArrayDeque<>(List.of(pieces));
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            reads++;
            duringRead.run();
            String piece = pieces.poll();
            if (FAIL.equals(piece)) {
                throw new IOException(FAIL);
            }
            if (piece == null) {
                return -1;
            }
            System.arraycopy(piece.getBytes(US_ASCII), 0, into, offset, piece.length());
            return piece.length();
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
        }

        @Override
        public void close() {
            closes++;
            closed.countDown();
        }
    }
}
