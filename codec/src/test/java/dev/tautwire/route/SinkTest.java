package dev.tautwire.route;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.tautwire.handler.compress.ResponseCompressor;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.Transport;
import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.Conversation;
import dev.tautwire.testing.Warnings;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(30)
class SinkTest {
    private static final String GET = Conversation.request("GET /", "Accept-Encoding: gzip");

    private final Conversation client = new Conversation();
    private final List<Sink<ServerSentEvent>> sinks = new ArrayList<>();

    @AfterEach
    void close() {
        client.close();
    }

    @Test
    void eventsLeaveAtOnceAndUncompressed() {
        start(call -> sinks.add(call.events()));
        assertThat(client.send(GET)).contains("content-type: text/event-stream", "no-cache", "x-accel-buffering: no");
        sinks.get(0).offer(ServerSentEvent.of("é").name("n").id("1").retry(Duration.ofSeconds(2)));
        assertThat(client.received()).isEqualTo("25\r\nevent: n\nid: 1\nretry: 2000\ndata: \u00c3\u00a9\n\n\r\n");
        sinks.get(0).close();
        assertThat(sinks.get(0).offer(ServerSentEvent.of("late"))).isFalse();
        assertThat(client.received()).isEqualTo("0\r\n\r\n");
        assertThat(client.send(GET)).startsWith("HTTP/1.1 200");
    }

    @Test
    void textCannotForgeAFieldOrEvent() {
        assertThat(ServerSentEvent.of(" a\r\rid: 1\r\n\nevent: x\n"))
                .hasToString("data:  a\ndata: \ndata: id: 1\ndata: \ndata: event: x\ndata: \n\n");
        assertThat(ServerSentEvent.comment("a\rdata: b")).hasToString(": a\n: data: b\n\n");
        for (String bad : List.of("a\nb", "a\rb", "a\0")) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> ServerSentEvent.of("").name(bad));
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> ServerSentEvent.of("").id(bad));
        }
    }

    @Test
    void takesNothingWhileTheClientIsBehindAndThenWakesTheProducer() {
        start(call -> sinks.add(call.events()));
        client.send(GET);
        client.setWritable(false);
        Sink<ServerSentEvent> sink = sinks.get(0);
        assertThat(sink.offer(ServerSentEvent.of("refused"))).isFalse();
        sink.onReady(() -> sink.offer(ServerSentEvent.of("woken")));
        assertThat(client.received()).isEmpty();
        client.setWritable(true);
        assertThat(client.received()).containsOnlyOnce("data:").contains("woken");
    }

    @Test
    void closesForHeadAndWhenTheClientLeaves() {
        start(call -> sinks.add(call.events()));
        assertThat(client.send(Conversation.request("HEAD /") + GET)).containsSubsequence("200 OK", "200 OK");
        assertThat(sinks).extracting(Sink::isOpen).containsExactly(false, true);
        sinks.get(1).offer(ServerSentEvent.of("never sent"));
        client.channel.pipeline().fireChannelInactive();
        assertThat(sinks.get(1).isOpen()).isFalse();
        assertThat(client.received()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aQuietStreamProbesAClientThatHasStoppedSending(boolean openedFirst) {
        List<Call> calls = new ArrayList<>();
        client.channel.freezeTime();
        start(calls::add);
        client.send(GET);
        if (openedFirst) {
            sinks.add(calls.get(0).events());
            client.received();
            assertThat(outputOfASecond()).isEmpty();
        }
        client.channel.pipeline().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);
        if (!openedFirst) {
            sinks.add(calls.get(0).events());
        }
        sinks.get(0).offer(ServerSentEvent.of("a"));
        assertThat(client.received()).contains("data: a");
        assertThat(outputOfASecond()).isEmpty();
        assertThat(outputOfASecond()).isEqualTo("4\r\n: \n\n\r\n");
    }

    @Test
    void theHeaviestFormatOfTheMediaTypeIsUsed() {
        Router router = Router.builder()
                .sinkFormat(new Lines(1, "light "))
                .sinkFormat(new Lines(2, "heavy "))
                .get("/", call -> call.sink("Text/Lines", String.class).offer("a"))
                .get("/unknown", call -> call.sink("text/lines", Integer.class))
                .build();
        client.start(new Http1ServerCodec(), router.newHandler());
        try (Warnings warnings = new Warnings()) {
            assertThat(client.send(Conversation.request("GET /unknown"))).startsWith("HTTP/1.1 500");
            assertThat(warnings.messages()).singleElement().asString().contains("Integer as text/lines");
        }
        assertThat(client.send(GET)).contains("content-type: text/lines").endsWith("heavy a\r\n");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aFastProducerLosesNothingOnARealSocket(boolean onEventLoop) throws Exception {
        List<String> items =
                IntStream.range(0, 5000).mapToObj(n -> n + "x".repeat(2000)).toList();
        Router router = Router.builder()
                .get("/", call -> produce(call.events(), items.iterator(), onEventLoop))
                .build();
        EventLoopGroup group = Transport.best().newEventLoopGroup(1);
        try (Socket socket = new Socket()) {
            var bootstrap = Transport.best().serverBootstrap(group).childHandler(new ChannelInitializer<>() {
                @Override
                protected void initChannel(Channel channel) {
                    channel.pipeline().addLast(new Http1ServerCodec(), router.newHandler());
                }
            });
            socket.setSoTimeout(20_000);
            socket.connect(bootstrap
                    .bind(InetAddress.getLoopbackAddress(), 0)
                    .sync()
                    .channel()
                    .localAddress());
            socket.getOutputStream().write(Bytes.of("GET / HTTP/1.0\r\n\r\n"));
            Stream<String> lines =
                    Bytes.text(socket.getInputStream().readAllBytes()).lines();
            assertThat(lines.filter(line -> line.startsWith("data: "))
                            .map(line -> line.substring(6))
                            .toList())
                    .isEqualTo(items);
        } finally {
            group.shutdownGracefully(0, 5, TimeUnit.SECONDS).sync();
        }
    }

    private static void produce(Sink<ServerSentEvent> sink, Iterator<String> items, boolean onEventLoop) {
        Runnable fill = () -> {
            synchronized (items) {
                while (items.hasNext() && sink.isReady()) {
                    sink.offer(ServerSentEvent.of(items.next()));
                }
                if (!items.hasNext()) {
                    sink.close();
                }
            }
        };
        sink.onReady(onEventLoop ? fill : () -> CompletableFuture.runAsync(fill));
    }

    private String outputOfASecond() {
        client.channel.advanceTimeBy(1, TimeUnit.SECONDS);
        return client.received();
    }

    private void start(Route route) {
        client.start(
                new Http1ServerCodec(),
                new ResponseCompressor(),
                Router.builder().get("/", route).build().newHandler());
    }

    private record Lines(int weight, String prefix) implements SinkFormat<CharSequence> {
        @Override
        public String mediaType() {
            return "text/lines";
        }

        @Override
        public Class<CharSequence> itemType() {
            return CharSequence.class;
        }

        @Override
        public void encode(CharSequence item, ByteBuf out) {
            out.writeCharSequence(prefix + item, UTF_8);
        }
    }
}
