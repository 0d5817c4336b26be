package dev.tautwire.differential.pipeline;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tautwire.testing.Bytes;
import dev.tautwire.traffic.socket.Layout;
import dev.tautwire.traffic.socket.Link;
import dev.tautwire.traffic.socket.Loopback;
import dev.tautwire.traffic.socket.Peer;
import dev.tautwire.wire.Role;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.concurrent.EventExecutorGroup;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** One scenario on one connection. */
final class ScenarioRun implements AutoCloseable {
    private static final Pattern REQUEST_LINE = Pattern.compile("([A-Z]+) +\\S+ +HTTP/");
    private static final Set<String> RANDOM_FIELDS = Set.of("sec-websocket-key", "sec-websocket-accept");
    /** We choose framing and announce a close where the stock codec leaves that to the application. */
    private static final Set<String> FIELDS_OF_THE_CODEC =
            Set.of("content-length", "transfer-encoding", "connection", "sec-websocket-key");

    private final Scenario scenario;
    private final MessageLog delivered = new MessageLog(RANDOM_FIELDS);
    private final PeerInput peerInput = new PeerInput();
    private final StringBuilder peerOutput = new StringBuilder();
    private final Link link;
    private List<ChannelHandler> codec;
    private ChannelHandlerContext application;

    ScenarioRun(Scenario scenario, Contender contender, Layout layout, Loopback loopback) {
        this.scenario = scenario;
        link = loopback.connect(
                scenario.role,
                layout,
                (pipeline, group) -> codec = contender.installer().addTo(pipeline, scenario.role),
                this::addHandlers,
                peer -> peer.channel().pipeline().addLast(peerInput));
    }

    private void addHandlers(ChannelPipeline pipeline, EventExecutorGroup group) {
        scenario.handlers.forEach(handler -> pipeline.addLast(group, handler.apply(codec)));
        pipeline.addLast(group, delivered, new Application());
        application = pipeline.lastContext();
    }

    void play() {
        link.awaitQuiet();
        scenario.steps.forEach(step -> {
            step.accept(this);
            link.awaitQuiet();
        });
    }

    void peerSends(String bytes) {
        peerOutput.append(bytes);
        link.peer.run(() -> link.peer.send(bytes));
    }

    void peerEnds(Peer.Ending ending) {
        link.peer.run(() -> link.peer.end(ending));
    }

    String peerReceived() {
        return peerInput.text();
    }

    void write(List<Object> messages) {
        application
                .executor()
                .submit(() -> {
                    messages.forEach(application::write);
                    application.flush();
                })
                .syncUninterruptibly();
    }

    void closeFromApplication() {
        application.close();
    }

    Outcome outcome() {
        return new Outcome(delivered.messages(), readAsPeer(), !link.subject.isOpen());
    }

    /** Closes the connection, which must leave nothing behind. */
    void assertNoLeak() {
        link.close();
        link.awaitClosed();
        link.assertNoLeak();
    }

    private List<String> readAsPeer() {
        MessageLog log = new MessageLog(FIELDS_OF_THE_CODEC);
        EmbeddedChannel reader = new EmbeddedChannel(
                scenario.role == Role.SERVER ? new HttpClientCodec() : new HttpRequestDecoder(), log);
        reader.config().setAllocator(new UnpooledByteBufAllocator(false, true));
        if (scenario.role == Role.SERVER) {
            // The reader needs the methods to know which responses have a body.
            REQUEST_LINE
                    .matcher(peerOutput)
                    .results()
                    .forEach(line -> reader.writeOutbound(new DefaultFullHttpRequest(
                            HttpVersion.HTTP_1_1, HttpMethod.valueOf(line.group(1)), "/", Unpooled.EMPTY_BUFFER)));
        }
        boolean ended = link.peer.sawEnd();
        reader.writeInbound(Unpooled.wrappedBuffer(Bytes.of(peerReceived())));
        List<String> whileOpen = log.messages();
        reader.finishAndReleaseAll();
        return ended ? log.messages() : whileOpen;
    }

    @Override
    public void close() {
        link.close();
    }

    private static final class PeerInput extends SimpleChannelInboundHandler<ByteBuf> {
        private final StringBuilder text = new StringBuilder();

        @Override
        protected synchronized void channelRead0(ChannelHandlerContext ctx, ByteBuf bytes) {
            text.append(bytes.toString(ISO_8859_1));
        }

        synchronized String text() {
            return text.toString();
        }
    }
}
