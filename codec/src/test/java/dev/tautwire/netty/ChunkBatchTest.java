package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.piece;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Http1Config;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Chunks that are written before one flush share buffers, and nobody can tell but by counting them. */
@ParameterizedClass
@EnumSource
class ChunkBatchTest {
    private static final Http1Config PRESET = Http1Config.stockCompatible();
    private static final String LARGE = "x".repeat(0x1000);

    enum Setup {
        SERVER,
        SERVER_PRESET,
        SERVER_HALVES,
        SERVER_INSTALLED,
        CLIENT,
        CLIENT_PRESET,
        CLIENT_HALVES,
        CLIENT_INSTALLED
    }

    private final Setup setup;
    private final EmbeddedChannel channel = new EmbeddedChannel();
    // Unlike the channel's own, its methods run no pending tasks.
    private final ChannelPipeline pipeline = channel.pipeline();

    ChunkBatchTest(Setup setup) {
        this.setup = setup;
    }

    @BeforeEach
    void beginChunkedMessage() {
        switch (setup) {
            case SERVER -> pipeline.addLast("encoder", new Http1ServerCodec());
            case SERVER_PRESET -> pipeline.addLast("encoder", new Http1ServerCodec(PRESET));
            case SERVER_HALVES ->
                pipeline.addLast("encoder", new Http1ResponseEncoder()).addLast(new Http1RequestDecoder());
            case SERVER_INSTALLED ->
                Http1ServerCodec.install(pipeline.addLast("encoder", new HttpServerCodec()), PRESET);
            case CLIENT -> pipeline.addLast("encoder", new Http1ClientCodec());
            case CLIENT_PRESET -> pipeline.addLast("encoder", new Http1ClientCodec(PRESET));
            case CLIENT_HALVES ->
                pipeline.addLast("encoder", new Http1RequestEncoder()).addLast(new Http1ResponseDecoder());
            case CLIENT_INSTALLED ->
                Http1ClientCodec.install(pipeline.addLast("encoder", new HttpClientCodec()), PRESET);
        }
        pipeline.addLast(new ChannelInboundHandlerAdapter() {
            @Override
            public void exceptionCaught(ChannelHandlerContext ctx, Throwable missingResponse) {}
        });
        HttpMessage head = new DefaultHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.POST, "/");
        if (setup.name().startsWith("SERVER")) {
            channel.writeInbound(Bytes.buffer(Messages.get("/")));
            head = Messages.head(200);
        }
        head.headers().set("transfer-encoding", "chunked");
        channel.writeOutbound(head);
        channel.releaseOutbound();
    }

    @AfterEach
    void close() {
        channel.finishAndReleaseAll();
    }

    @Test
    void smallOnesShareOneBuffer() {
        List<ChannelFuture> writes = IntStream.range(0, 100)
                .mapToObj(i -> pipeline.write(piece("event")))
                .toList();
        assertThat(writes).noneMatch(ChannelFuture::isDone);
        pipeline.flush();

        assertThat(channel.outboundMessages()).hasSize(1);
        assertThat(sent()).isEqualTo(chunk("event").repeat(100));
        assertThat(writes).allMatch(ChannelFuture::isSuccess);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anyMixKeepsItsBytesAndCompletesInOrder(boolean handlerAhead) {
        if (handlerAhead) {
            pipeline.addFirst(new ChannelOutboundHandlerAdapter() {
                @Override
                public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
                    ctx.write(message, promise.addListener(done -> {}));
                }
            });
        }
        Random random = new Random(1);
        StringBuilder expected = new StringBuilder();
        List<Integer> completed = new ArrayList<>();
        for (int index = 0; index < 300; index++) {
            String data = String.valueOf((char) ('a' + index % 26)).repeat(random.nextInt(1 << random.nextInt(14)));
            ByteBuf buffer =
                    (random.nextBoolean() ? Unpooled.directBuffer() : Unpooled.buffer()).writeBytes(Bytes.of(data));
            int number = index;
            pipeline.write(
                            new DefaultHttpContent(buffer),
                            random.nextInt(9) == 0 ? channel.newProgressivePromise() : channel.newPromise())
                    .addListener(done -> completed.add(done.isSuccess() ? number : -1));
            expected.append(data.isEmpty() ? "" : chunk(data));
            if (random.nextInt(12) == 0) {
                pipeline.flush();
                assertThat(sent()).isEqualTo(expected.toString());
                expected.setLength(0);
            }
        }
        pipeline.writeAndFlush(LastHttpContent.EMPTY_LAST_CONTENT);

        assertThat(sent()).isEqualTo(expected + "0\r\n\r\n");
        assertThat(completed).isEqualTo(IntStream.range(0, 300).boxed().toList());
    }

    @Test
    void heldBytesCountTowardsWritability() {
        channel.config().setWriteBufferWaterMark(new WriteBufferWaterMark(500, 1000));
        int written = 0;
        while (channel.isWritable() && written < 100) {
            pipeline.write(piece("x".repeat(94)));
            written++;
        }

        assertThat(written).isBetween(10, 11);
    }

    @Test
    void aWriteFromAChangeOfWritabilityFollowsTheLargeChunkThatCausedIt() {
        channel.config().setWriteBufferWaterMark(new WriteBufferWaterMark(1, 2));
        pipeline.addLast(new ChannelInboundHandlerAdapter() {
            @Override
            public void channelWritabilityChanged(ChannelHandlerContext ctx) {
                ctx.pipeline().remove(this).write(piece("next"));
            }
        });
        pipeline.writeAndFlush(piece(LARGE));

        assertThat(sent()).isEqualTo(chunk(LARGE) + chunk("next"));
    }

    @Test
    void aBufferThatIsRefusedFailsItsOwnWriteAndCloses() {
        IOException refusal = new IOException("refused");
        pipeline.addFirst(new ChannelOutboundHandlerAdapter() {
            @Override
            public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
                if (((ByteBuf) message).readableBytes() == LARGE.length()) {
                    ReferenceCountUtil.release(message);
                    promise.setFailure(refusal);
                } else {
                    ctx.writeAndFlush(message, promise);
                }
            }
        });
        ChannelFuture before = pipeline.write(piece("a"));
        ChannelFuture refused = pipeline.write(piece(LARGE));
        ChannelFuture after = pipeline.writeAndFlush(piece("b"));

        assertThat(before.isSuccess()).isTrue();
        assertThat(refused.cause()).isSameAs(refusal);
        assertThat(after.cause()).isNotNull().isNotSameAs(refusal);
        assertThat(sent()).startsWith(chunk("a") + "1000\r\n").doesNotContain("b");
        assertThat(channel.isOpen()).isFalse();
    }

    @Test
    void aHandlerAheadThatFlushesByItselfGetsThem() {
        pipeline.addFirst(new ChannelOutboundHandlerAdapter() {
            @Override
            public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
                ctx.writeAndFlush(message, promise);
            }
        });
        pipeline.write(piece("a"));

        assertThat(sent()).isEqualTo(chunk("a"));
    }

    @Test
    void aFlushFromAheadTakesTheWholeOfALargeChunk() {
        ChannelHandlerContext ahead =
                pipeline.addFirst(new ChannelOutboundHandlerAdapter()).firstContext();
        pipeline.write(piece(LARGE));
        ahead.flush();

        assertThat(sent()).isEqualTo(chunk(LARGE));
    }

    @Test
    void aFlushFromAheadTakesThemBeforeItsClose() {
        ChannelHandlerContext ahead =
                pipeline.addFirst(new ChannelOutboundHandlerAdapter()).firstContext();
        pipeline.write(piece("a"));
        ahead.flush().close();

        assertThat(sent()).isEqualTo(chunk("a"));
    }

    @Test
    void aChunkThatWasReleasedEndsTheMessageUnfinished() {
        pipeline.writeAndFlush(piece("x".repeat(100)));
        ByteBuf released = Unpooled.buffer().writeByte('b');
        DefaultHttpContent lost = new DefaultHttpContent(released);
        pipeline.write(piece("a"));
        lost.release();
        ChannelFuture failed = pipeline.write(lost);
        pipeline.writeAndFlush(LastHttpContent.EMPTY_LAST_CONTENT);

        assertThat(failed.cause()).isNotNull();
        assertThat(sent()).doesNotEndWith("0\r\n\r\n");
    }

    @Test
    void nothingIsSentWithoutAFlush() {
        pipeline.addFirst(new ChannelOutboundHandlerAdapter());
        pipeline.write(piece("a"));
        assertThat(sent()).isEmpty();
        pipeline.write(piece("b"));
        assertThat(sent()).isEmpty();
    }

    @Test
    void aReplacementOfTheEncoderSeesNoneAndLosesNone() {
        pipeline.write(piece("a"));
        pipeline.write(piece("b"));
        pipeline.replace("encoder", null, new ChannelOutboundHandlerAdapter() {
            @Override
            public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
                ReferenceCountUtil.release(message);
                promise.setSuccess();
            }
        });
        pipeline.flush();

        assertThat(sent()).isEqualTo(chunk("a") + chunk("b"));
    }

    @Test
    void aCloseFromBeneathFailsThem() {
        ChannelFuture held = pipeline.write(piece("a"));
        channel.unsafe().close(channel.voidPromise());
        channel.runPendingTasks();

        assertThat(held.cause()).isInstanceOf(IOException.class);
    }

    private String sent() {
        channel.runPendingTasks();
        StringBuilder all = new StringBuilder();
        for (ByteBuf buffer; (buffer = channel.readOutbound()) != null; ) {
            all.append(Bytes.consume(buffer));
        }
        return all.toString();
    }

    private static String chunk(String data) {
        return Integer.toHexString(data.length()) + "\r\n" + data + "\r\n";
    }
}
