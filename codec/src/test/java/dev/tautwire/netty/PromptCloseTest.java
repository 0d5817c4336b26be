package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.ok;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import dev.tautwire.wire.Http1Config;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerAdapter;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.HttpServerCodec;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** With nothing left to send or to linger for, the channel has closed when {@code close()} returns. */
class PromptCloseTest {
    private static final Http1Config PRESET = Http1Config.stockCompatible();

    @AutoClose
    private final LoopbackServer server = new LoopbackServer(LoopbackServer.Io.NIO);

    private final CompletableFuture<Boolean> closedOnReturn = new CompletableFuture<>();

    static Stream<Named<Supplier<ChannelHandler[]>>> codecs() {
        return Stream.of(
                named("stock", () -> new ChannelHandler[] {new HttpServerCodec()}),
                named("defaults", () -> new ChannelHandler[] {new Http1ServerCodec()}),
                named("preset", () -> new ChannelHandler[] {new Http1ServerCodec(PRESET)}),
                named("halves", () ->
                        new ChannelHandler[] {new Http1ResponseEncoder(), new Http1RequestDecoder(PRESET)}),
                named("install", () -> new ChannelHandler[] {new HttpServerCodec(), new Installer()}));
    }

    @ParameterizedTest
    @MethodSource("codecs")
    void insideARead(Supplier<ChannelHandler[]> codec) throws IOException {
        server.app.onHead((ctx, head) -> {
            ctx.writeAndFlush(ok("bye"));
            close(ctx);
        });
        server.start(codec.get());
        server.send(get("/"));

        assertThat(server.readToEnd()).endsWith("bye");
        assertThat(closedOnReturn.join()).isTrue();
    }

    @ParameterizedTest
    @MethodSource("codecs")
    void atTheHeadOfARequestThatHasArrivedWhole(Supplier<ChannelHandler[]> codec) throws IOException {
        server.app.onHead((ctx, head) -> {
            ctx.writeAndFlush(ok("bye"));
            close(ctx);
        });
        server.start(codec.get());
        server.send(Messages.post("unread"));

        assertThat(server.readToEnd()).endsWith("bye");
        assertThat(closedOnReturn.join()).isTrue();
    }

    @ParameterizedTest
    @MethodSource("codecs")
    void insideTheListenerOfALargeWrite(Supplier<ChannelHandler[]> codec) throws IOException {
        String large = "x".repeat(4 << 20);
        server.app.onHead((ctx, head) ->
                ctx.write(ok(large)).addListener(sent -> close(ctx)).channel().flush());
        server.start(codec.get());
        server.send(get("/"));

        assertThat(server.readToEnd().endsWith(large)).isTrue();
        assertThat(closedOnReturn.join()).isTrue();
    }

    private void close(ChannelHandlerContext ctx) {
        closedOnReturn.complete(ctx.close().isDone() && !ctx.channel().isActive());
    }

    private static final class Installer extends ChannelHandlerAdapter {
        @Override
        public void handlerAdded(ChannelHandlerContext ctx) {
            Http1ServerCodec.install(ctx.pipeline(), PRESET);
        }
    }
}
