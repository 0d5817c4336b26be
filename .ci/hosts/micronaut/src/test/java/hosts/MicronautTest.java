package hosts;

import io.micronaut.context.ApplicationContext;
import io.micronaut.runtime.server.EmbeddedServer;
import java.util.Map;

class MicronautTest extends HostChecks {
    @Override
    protected Running start(Protocols protocols) {
        ApplicationContext context = ApplicationContext.builder()
                .deduceEnvironment(false)
                .deduceCloudEnvironment(false)
                .banner(false)
                .properties(Map.of(
                        "micronaut.server.host", "127.0.0.1",
                        "micronaut.server.port", 0,
                        "micronaut.server.netty.max-header-size", HOST_LIMIT,
                        "micronaut.server.netty.max-initial-line-length", HOST_LIMIT,
                        "micronaut.server.http-version", protocols == Protocols.HTTP1_ONLY ? "1.1" : "2.0",
                        "micronaut.server.ssl.enabled", protocols == Protocols.TLS_WITH_ALPN,
                        "micronaut.server.ssl.port", 0,
                        "micronaut.server.ssl.key-store.path", "file:" + Protocols.KEY_STORE,
                        "micronaut.server.ssl.key-store.type", "PKCS12",
                        "micronaut.server.ssl.key-store.password", Protocols.PASSWORD))
                .start();
        return new Running(context.getBean(EmbeddedServer.class).start().getPort(), context);
    }

    @Override
    protected int statusForLongLine() {
        return 413;
    }

    @Override
    protected int statusForLongFields() {
        return 413;
    }
}
