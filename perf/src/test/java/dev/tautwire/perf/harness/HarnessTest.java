package dev.tautwire.perf.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tautwire.perf.workload.Message;
import dev.tautwire.perf.workload.Workload;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.CombinedChannelDuplexHandler;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.util.ReferenceCountUtil;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

@Timeout(60)
class HarnessTest {
    private final BenchmarkLoop loop = new BenchmarkLoop(1, "harness-test");

    @AfterEach
    void stopLoop() {
        loop.shutdownGracefully(0, 1, TimeUnit.SECONDS);
    }

    static Stream<Arguments> everyJvmTrial() {
        return Stream.of(Measure.values())
                .flatMap(measure -> measure.workloads().stream()
                        .flatMap(workload -> Stream.concat(Stream.of(Contender.WORD), measure.peers().stream())
                                .filter(contender -> !contender.isNative() && measure.asRunBy(contender) == measure)
                                .map(contender -> Arguments.of(measure, workload, contender))));
    }

    @ParameterizedTest
    @MethodSource("everyJvmTrial")
    void everyOperationPassesItsCheck(Measure measure, Workload workload, Contender contender) throws Exception {
        check(() -> measure.prepare(workload, contender, value -> {}));
    }

    @Test
    void decodeChecksResponsesToo() throws Exception {
        check(() -> new Decode(Workload.RESPONSE.messages(), new HttpResponseDecoder(), value -> {}));
    }

    @Test
    void timedRunsGoRoundTheWorkload() throws Exception {
        List<Message> two = Workload.MIX.messages().subList(0, 2);
        List<Object> read = new ArrayList<>();
        onLoop(() -> {
            try (Operation exchange = new Exchange(two, Contender.NETTY.serverCodec(), false, read::add)) {
                exchange.runNext();
                exchange.runNext();
                exchange.runNext();
            }
        });
        assertThat(read)
                .filteredOn(value -> value.toString().startsWith("/"))
                .containsExactly(
                        two.get(0).target(), two.get(1).target(), two.get(0).target());
    }

    @Test
    void aDecoderThatRefusesTheMessageFailsTheCheck() {
        ChannelHandler tooStrict = new HttpRequestDecoder(4096, 100, 8192);
        assertThatThrownBy(() -> check(() -> new Decode(Workload.BROWSER.messages(), tooStrict, value -> {})))
                .hasMessageContaining("wrong decoded message");
    }

    @Test
    void anEncoderThatWritesNothingFailsTheCheck() {
        ChannelHandler mute = new ChannelOutboundHandlerAdapter() {
            @Override
            public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
                ReferenceCountUtil.release(message);
            }
        };
        assertThatThrownBy(() ->
                        check(() -> new Encode(Workload.RESPONSE.messages().get(0), mute)))
                .hasMessageContaining("wrong encoded response");
    }

    @Test
    void aCodecThatNeverFlushesFailsTheCheck() {
        ChannelHandler codec = new CombinedChannelDuplexHandler<>(new HttpRequestDecoder(), new HttpResponseEncoder() {
            @Override
            public void flush(ChannelHandlerContext ctx) {}
        });
        assertThatThrownBy(() -> check(() -> new Exchange(Workload.TINY.messages(), codec, false, value -> {})))
                .hasMessageContaining("wrong response");
    }

    @Test
    void aStreamThatLosesAnEventFailsTheCheck() {
        ChannelHandler codec = new CombinedChannelDuplexHandler<>(new HttpRequestDecoder(), new HttpResponseEncoder() {
            private int writes;

            @Override
            public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) throws Exception {
                if (++writes == 100) {
                    ReferenceCountUtil.release(message);
                } else {
                    super.write(ctx, message, promise);
                }
            }
        });
        assertThatThrownBy(() -> check(() -> new Transfer.Download(Workload.EVENTS, codec, value -> {})))
                .hasMessageContaining("wrong delivery of the body");
    }

    @Test
    void theVectorContenderRefusesAJvmWithoutTheModule() {
        assertThatThrownBy(Contender.VECTOR::checkScanner).hasMessageContaining("wrong scanner");
    }

    @Test
    void aPipelineRefusesAnOrdinaryThread() {
        assertThatThrownBy(Rig::direct).hasMessageContaining("not on a benchmark loop");
    }

    private void check(Supplier<Operation> factory) throws Exception {
        onLoop(() -> {
            try (Operation operation = factory.get()) {
                operation.checkAll();
                operation.runNext();
                operation.checkAll();
            }
        });
    }

    private void onLoop(Runnable action) throws Exception {
        loop.submit(action).get();
    }
}
