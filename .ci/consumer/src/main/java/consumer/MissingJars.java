package consumer;

import dev.tautwire.handler.Http1Server;
import dev.tautwire.handler.Http1ServerBuilder;
import dev.tautwire.handler.caller.ProxyProtocolHandler;
import dev.tautwire.handler.caller.TrustedProxies;
import dev.tautwire.handler.compress.ResponseCompressor;
import dev.tautwire.handler.upgrade.H2cUpgrader;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;

/** Each argument names a Netty codec that is absent. Throws unless all that needs it fails at once, naming it. */
public final class MissingJars {
    private static final TrustedProxies PROXIES = TrustedProxies.of("127.0.0.1");
    private static final Map<String, List<Callable<?>>> USES = Map.of(
            "haproxy",
            List.of(
                    () -> new ProxyProtocolHandler(PROXIES),
                    () -> start(Http1Server.builder().trustedProxies(PROXIES).proxyProtocol(true))),
            "http2",
            List.of(() -> new H2cUpgrader(new ChannelInboundHandlerAdapter())),
            "compression",
            List.of(() -> new ResponseCompressor(), () -> start(Http1Server.builder())));

    public static void main(String[] args) throws Exception {
        for (String codec : args) {
            for (Callable<?> use : USES.get(codec)) {
                expectRefusal(use, "io.netty:netty-codec-" + codec);
            }
        }
        start(Http1Server.builder().compression(false));
    }

    private static Object start(Http1ServerBuilder builder) throws Exception {
        try (Http1Server server = builder.port(0).application(pipeline -> {}).start()) {
            return server;
        }
    }

    private static void expectRefusal(Callable<?> use, String artifact) throws Exception {
        try {
            throw new AssertionError(use.call() + " was made without " + artifact);
        } catch (IllegalStateException refusal) {
            if (!refusal.getMessage().contains(artifact)) {
                throw refusal;
            }
        }
    }
}
