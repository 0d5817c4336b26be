package dev.tautwire.hosts;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.netty.Http1Headers;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.ViolationReport;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.io.IOException;
import java.io.StringReader;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import reactor.core.publisher.Mono;
import reactor.netty.DisposableServer;
import reactor.netty.NettyPipeline;
import reactor.netty.http.server.HttpServer;
import reactor.netty.resources.LoopResources;

/** Follows docs/rolling-out.md inside Reactor Netty. The answer says which codec has read the request. */
@ExtendWith(NeedsNetty42.class)
class RolloutTest {
    private static final String BROWSER = "Host: shop\r\nUser-Agent: Browser\r\n";
    private static final String TILL = "Host: shop\r\nUser-Agent: Till\r\nX-Note: two\r\n lines\r\n";
    private static final String PROBE = "User-Agent: Probe\r\n";

    private final List<ViolationReport> reports = new CopyOnWriteArrayList<>();

    @Test
    void reportRefusesNobodyAndNamesWhomTheDefaultsWould() throws IOException {
        assertThat(answers("")).containsExactly("200 ours", "200 ours", "200 ours");

        assertThat(reports)
                .extracting(report -> report.request().headers().get("User-Agent") + " " + report.setting())
                .containsExactly("Till FOLDED_LINES", "Probe validateHost=false");
    }

    @Test
    void tighteningOneRuleRefusesOnlyThoseWhoBreakIt() throws IOException {
        assertThat(answers("validateHost = true")).containsExactly("200 ours", "200 ours", "400 ");
        assertThat(answers("requestLeniencies = -FOLDED_LINES")).containsExactly("200 ours", "400 ", "200 ours");
    }

    @Test
    void rollingBackNeedsNoBuild() throws IOException {
        System.setProperty("dev.tautwire.install", "false");
        try {
            assertThat(answers("validateHost = true")).containsExactly("200 stock", "200 stock", "200 stock");
            assertThat(reports).isEmpty();
        } finally {
            System.clearProperty("dev.tautwire.install");
        }
    }

    private List<String> answers(String settings) throws IOException {
        Properties properties = new Properties();
        properties.load(new StringReader(settings));
        Http1Config config =
                Http1Config.reportOnly().toBuilder().properties(properties).build();
        LoopResources loops = LoopResources.create("rollout", 1, true);
        DisposableServer server = HttpServer.create()
                .doOnChannelInit((observer, channel, address) -> {
                    Http1ServerCodec.install(channel.pipeline(), config);
                    channel.pipeline().addAfter(NettyPipeline.HttpCodec, null, new ReportCollector());
                })
                .runOn(loops, false)
                .host("127.0.0.1")
                .port(0)
                .handle((request, response) -> response.sendString(
                        Mono.just(request.requestHeaders() instanceof Http1Headers ? "ours" : "stock")))
                .bindNow();
        try {
            return List.of(ask(server, BROWSER), ask(server, TILL), ask(server, PROBE));
        } finally {
            server.disposeNow();
            loops.disposeLater(Duration.ZERO, Duration.ofSeconds(20)).block();
        }
    }

    private static String ask(DisposableServer server, String fields) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port())) {
            socket.setSoTimeout(20_000);
            socket.getOutputStream()
                    .write(("GET / HTTP/1.1\r\nConnection: close\r\n" + fields + "\r\n").getBytes(ISO_8859_1));
            String answer = new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
            return answer.substring("HTTP/1.1 ".length(), "HTTP/1.1 200 ".length())
                    + answer.substring(answer.indexOf("\r\n\r\n") + 4);
        }
    }

    private final class ReportCollector extends ChannelInboundHandlerAdapter {
        @Override
        public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
            if (event instanceof ViolationReport report) {
                reports.add(report);
            }
            ctx.fireUserEventTriggered(event);
        }
    }
}
