package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.head;
import static dev.tautwire.netty.Messages.last;
import static dev.tautwire.netty.Messages.ok;
import static dev.tautwire.netty.Messages.statuses;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.Warnings;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.ReferenceCountUtil;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Responses to pipelined requests that are written, and not flushed, while the requests are decoded. */
@ParameterizedClass
@ValueSource(booleans = {false, true})
class ResponseBatchTest {
    private static final String TWO = get("/1") + get("/2");

    @Parameter
    boolean halves;

    @AutoClose
    private final EmbeddedServer server = new EmbeddedServer();

    private final List<ChannelFuture> writes = new ArrayList<>();

    @BeforeEach
    void start() {
        if (halves) {
            server.start(new Http1ResponseEncoder(), new Http1RequestDecoder());
        } else {
            server.start(new Http1ServerCodec());
        }
        onLast(ctx -> {});
    }

    private void onLast(Consumer<ChannelHandlerContext> action) {
        server.app.onComplete((ctx, request) -> {
            if (request.uri().equals("/last")) {
                action.accept(ctx);
            } else {
                writes.add(ctx.write(ok(request.uri())));
            }
        });
    }

    private static String answer(String body) {
        return "HTTP/1.1 200 OK\r\ncontent-length: " + body.length() + "\r\n\r\n" + body;
    }

    private void assertBothWereSentBefore(String rest) {
        assertThat(server.sent()).isEqualTo(answer("/1") + answer("/2") + rest);
        assertThat(writes).hasSize(2).allMatch(ChannelFuture::isSuccess);
    }

    private void replaceEncoder(ChannelHandlerContext ctx, ChannelHandler replacement) {
        Class<? extends ChannelHandler> encoder = halves ? Http1ResponseEncoder.class : Http1ServerCodec.class;
        ctx.pipeline().replace(encoder, null, replacement);
    }

    @Test
    void theyLeaveInOneBufferWhenFlushed() {
        server.receive(TWO);
        assertThat(writes).noneMatch(ChannelFuture::isDone);

        // From ahead of the codec, which must hold nothing by now.
        server.channel.unsafe().flush();

        assertThat(server.channel.outboundMessages()).hasSize(1);
        assertBothWereSentBefore("");
    }

    @Test
    void aLongRunIsCutIntoBoundedBuffers() {
        server.receive(get("/1").repeat(300));
        server.channel.flush();

        assertThat(server.channel.outboundMessages()).hasSizeBetween(3, 6);
        assertThat(server.sent()).isEqualTo(answer("/1").repeat(300));
    }

    @Test
    void aFlushSendsThemAtOnce() {
        List<Object> sentByThen = new ArrayList<>();
        onLast(ctx -> {
            ctx.flush();
            sentByThen.add(Bytes.consume(server.channel.readOutbound()));
        });

        server.receive(TWO + get("/last"));

        assertThat(sentByThen).containsExactly(answer("/1") + answer("/2"));
    }

    @Test
    void aStreamedResponseFollowsThem() {
        onLast(ctx -> server.write(head(200), last("a")));
        server.receive(TWO + get("/last"));
        assertBothWereSentBefore("HTTP/1.1 200 OK\r\ntransfer-encoding: chunked\r\n\r\n1\r\na\r\n0\r\n\r\n");
    }

    @Test
    void aLargeResponseFollowsThem() {
        String large = "a".repeat(5000);
        onLast(ctx -> ctx.writeAndFlush(ok(large)));
        server.receive(TWO + get("/last"));
        assertBothWereSentBefore(answer(large));
    }

    @Test
    void anEmptyWriteCompletesAfterThem() {
        List<Boolean> doneByThen = new ArrayList<>();
        onLast(ctx -> ctx.write(Unpooled.EMPTY_BUFFER)
                .addListener(written -> doneByThen.add(writes.get(1).isDone())));

        server.receive(TWO + get("/last"));
        server.channel.flush();

        assertThat(doneByThen).containsExactly(true);
    }

    @Test
    void aRefusalFollowsThem() {
        server.receive(TWO + "\0");

        assertThat(statuses(server.sent())).containsExactly(200, 200, 400);
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void aResponseThatCannotBeReadLeavesThemWhole() {
        FullHttpResponse released = ok(Bytes.unpooled("gone"));
        released.release();
        onLast(ctx -> ctx.write(released));

        try (Warnings warnings = new Warnings()) {
            server.receive(TWO + get("/last"));

            assertThat(server.sent()).startsWith(answer("/1") + answer("/2")).doesNotContain("content-length: 4");
            assertThat(server.isOpen()).isFalse();
            assertThat(warnings.messages()).anyMatch(message -> message.contains("IllegalReferenceCountException"));
        }
    }

    @Test
    void theLastOfAConnectionClosesIt() {
        server.receive(get("/1") + get("/2", "Connection: close"));
        server.channel.flush();

        assertThat(statuses(server.sent())).containsExactly(200, 200);
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void removingTheCodecLosesNone() {
        onLast(ctx -> {
            ctx.pipeline().removeFirst();
            ctx.writeAndFlush(Bytes.buffer("raw"));
        });
        server.receive(TWO + get("/last"));
        assertBothWereSentBefore("raw");
    }

    @Test
    void aReplacementOfTheCodecSeesNone() {
        onLast(ctx -> {
            replaceEncoder(ctx, new Bracketing());
            ctx.writeAndFlush(Bytes.buffer("raw"));
        });
        server.receive(TWO + get("/last"));
        assertBothWereSentBefore("[raw]");
    }

    @Test
    void handlersAheadOfAReplacedCodecStillSeeThem() {
        server.channel.pipeline().addFirst("gone", new ChannelOutboundHandlerAdapter());
        server.channel.pipeline().addFirst(new Bracketing());
        onLast(ctx -> {
            ctx.pipeline().remove("gone");
            replaceEncoder(ctx, new Bracketing());
            ctx.flush();
        });

        server.receive(TWO + get("/last"));

        assertThat(server.sent()).isEqualTo("[" + answer("/1") + answer("/2") + "]");
    }

    @Test
    void theyPrecedeTheGreetingOfAProtocolThatWasAskedFor() {
        onLast(ctx -> replaceEncoder(ctx, new ChannelOutboundHandlerAdapter() {
            @Override
            public void handlerAdded(ChannelHandlerContext added) {
                added.writeAndFlush(Bytes.buffer("hello"));
            }
        }));
        server.receive(TWO + get("/last", "Connection: upgrade", "Upgrade: other"));
        assertBothWereSentBefore("hello");
    }

    @Test
    void aNewEncoderCarriesOnAfterThem() {
        onLast(ctx -> {
            replaceEncoder(ctx, halves ? new Http1ResponseEncoder() : new Http1ServerCodec());
            ctx.writeAndFlush(ok("/last"));
        });

        server.receive(TWO + get("/last") + "\0");

        String sent = server.sent();
        assertThat(sent).startsWith(answer("/1") + answer("/2") + answer("/last"));
        assertThat(statuses(sent)).containsExactly(200, 200, 200, 400);
    }

    @Test
    void aNewDecoderLetsNothingOvertakeThem() {
        assumeTrue(halves);
        onLast(ctx -> {
            ctx.pipeline().replace(Http1RequestDecoder.class, null, new Http1RequestDecoder());
            ctx.writeAndFlush(ok("/last"));
        });
        server.receive(TWO + get("/last"));
        assertBothWereSentBefore(answer("/last"));
    }

    @Test
    void aFlushIncludesWhatIsWrittenAsTheyLeave() {
        server.channel.config().setWriteBufferWaterMark(new WriteBufferWaterMark(1, 2));
        server.channel.pipeline().addLast(new ChannelInboundHandlerAdapter() {
            private boolean answered;

            @Override
            public void channelWritabilityChanged(ChannelHandlerContext ctx) {
                if (!answered) {
                    answered = true;
                    ctx.write(ok("/last"));
                }
            }
        });
        onLast(ChannelHandlerContext::flush);

        server.receive(TWO + get("/last") + "GET");

        assertBothWereSentBefore(answer("/last"));
    }

    @Test
    void aProgressivePromiseThatFollowsThemReachesTheTransport() {
        List<ChannelPromise> passedOn = new ArrayList<>();
        server.channel.pipeline().addFirst(new ChannelOutboundHandlerAdapter() {
            @Override
            public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
                passedOn.add(promise);
                ctx.write(message, promise);
            }
        });
        ChannelPromise progressive = server.channel.newProgressivePromise();
        onLast(ctx -> ctx.writeAndFlush(ok("/last"), progressive));

        server.receive(TWO + get("/last"));

        assertBothWereSentBefore(answer("/last"));
        assertThat(passedOn).last().isSameAs(progressive);
    }

    @Test
    void aResponseThatCannotBeReleasedEndsItsExchange() {
        ByteBuf part = Bytes.unpooled("gone");
        FullHttpResponse broken = new DefaultFullHttpResponse(
                HttpVersion.HTTP_1_1,
                HttpResponseStatus.NO_CONTENT,
                Unpooled.compositeBuffer().addComponent(true, part));
        part.release();
        onLast(ctx -> ctx.write(broken));

        server.receive(get("/1") + get("/last") + get("/2"));
        server.channel.flush();

        assertThat(statuses(server.sent())).containsExactly(200, 204, 200);
    }

    @Test
    void aFailedWriteFailsEachPromise() {
        IOException cause = new IOException("broken pipe");
        server.channel.pipeline().addFirst(new ChannelOutboundHandlerAdapter() {
            @Override
            public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
                ReferenceCountUtil.release(message);
                promise.setFailure(cause);
            }
        });

        server.receive(TWO);

        assertThat(writes).extracting(ChannelFuture::cause).containsExactly(cause, cause);
    }

    /** Marks each write that passes through it. */
    private static final class Bracketing extends ChannelOutboundHandlerAdapter {
        @Override
        public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
            ctx.write(Bytes.buffer("[" + Bytes.consume((ByteBuf) message) + "]"), promise);
        }
    }
}
