package dev.tautwire.route;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.tautwire.handler.upgrade.UpgradeHandler;
import dev.tautwire.handler.upgrade.WebSocketUpgrader;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.internal.channel.ReadGate;
import dev.tautwire.testing.Conversation;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ReadPauseTest {
    /** Each pauses while the channel is unwritable, once it has had this input. */
    enum Pauser {
        ROUTER("POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\n"),
        WEBSOCKET(Conversation.request(
                "GET /",
                "Connection: upgrade",
                "Upgrade: websocket",
                "Sec-WebSocket-Version: 13",
                "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA=="));

        final String opening;

        Pauser(String opening) {
            this.opening = opening;
        }
    }

    private final EmbeddedChannel channel = new EmbeddedChannel();
    private int reads;

    @AfterEach
    void close() {
        channel.finishAndReleaseAll();
    }

    @ParameterizedTest
    @CsvSource({"ROUTER,true", "ROUTER,false", "WEBSOCKET,true", "WEBSOCKET,false"})
    void autoReadThatTheApplicationTurnedOffStaysOff(Pauser pauser, boolean beforeThePause) {
        open(pauser);
        channel.config().setAutoRead(!beforeThePause);
        pause(pauser);
        assertThat(channel.config().isAutoRead()).isEqualTo(!beforeThePause);
        channel.config().setAutoRead(false);
        setWritable(true);
        assertThat(ReadGate.isPaused(channel)).isFalse();
        assertThat(channel.config().isAutoRead()).isFalse();
        assertThat(reads).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void aReadWaitsForTheEndOfThePause(Pauser pauser) {
        open(pauser);
        pause(pauser);
        channel.config().setAutoRead(false);
        channel.read();
        assertThat(reads).isZero();
        setWritable(true);
        assertThat(reads).isOne();
    }

    @ParameterizedTest
    @CsvSource({"ROUTER,true", "ROUTER,false", "WEBSOCKET,true", "WEBSOCKET,false"})
    void readingResumesWithTheLastOfTwoPauses(Pauser pauser, boolean otherEndsFirst) {
        open(pauser);
        pause(pauser);
        ReadPause other = ReadPause.before(channel.pipeline().lastContext());
        other.setPaused(true);
        List<Runnable> ends = List.of(() -> other.setPaused(false), () -> setWritable(true));
        ends.get(otherEndsFirst ? 0 : 1).run();
        assertThat(reads).isZero();
        ends.get(otherEndsFirst ? 1 : 0).run();
        assertThat(reads).isOne();
    }

    @Test
    void onlyTheGateSetsAutoRead() {
        noClasses()
                .that()
                .doNotBelongToAnyOf(ReadGate.class)
                .should()
                .accessTargetWhere(DescribedPredicate.describe(
                        "it sets autoRead",
                        access -> List.of("setAutoRead", "AUTO_READ").contains(access.getName())))
                .check(new ClassFileImporter()
                        .withImportOption(new ImportOption.DoNotIncludeTests())
                        .importPackages("dev.tautwire"));
    }

    private void open(Pauser pauser) {
        channel.pipeline()
                .addLast(
                        new Http1ServerCodec(),
                        new UpgradeHandler(List.of(WebSocketUpgrader.of(ChannelInboundHandlerAdapter::new))),
                        Router.builder()
                                .fallback(call -> call.streamBody(piece -> {}))
                                .build()
                                .newHandler());
        receive(pauser.opening);
        channel.pipeline().addFirst(new ChannelOutboundHandlerAdapter() {
            @Override
            public void read(ChannelHandlerContext ctx) {
                reads++;
            }
        });
    }

    private void pause(Pauser pauser) {
        setWritable(false);
        if (pauser == Pauser.ROUTER) {
            receive("a");
        }
        assertThat(ReadGate.isPaused(channel)).isTrue();
        reads = 0;
    }

    private void receive(String input) {
        channel.writeInbound(Unpooled.copiedBuffer(input, ISO_8859_1));
    }

    private void setWritable(boolean writable) {
        channel.unsafe().outboundBuffer().setUserDefinedWritability(1, writable);
        channel.runPendingTasks();
    }
}
