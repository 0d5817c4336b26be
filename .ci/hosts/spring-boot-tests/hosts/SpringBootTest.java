package hosts;

import java.util.Map;
import org.springframework.boot.Banner;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

class SpringBootTest extends HostChecks {
    @Override
    protected Running start(Protocols protocols) {
        ConfigurableApplicationContext context = new SpringApplicationBuilder(Application.class)
                .bannerMode(Banner.Mode.OFF)
                .properties("spring.main.cloud-platform=none", "logging.level.root=warn")
                .properties("server.address=127.0.0.1", "server.port=0", "server.shutdown=immediate")
                .properties(Map.of(
                        "server.max-http-request-header-size", HOST_LIMIT,
                        "server.netty.max-initial-line-length", HOST_LIMIT,
                        "server.http2.enabled", protocols != Protocols.HTTP1_ONLY,
                        "server.ssl.enabled", protocols == Protocols.TLS_WITH_ALPN,
                        "server.ssl.key-store", "file:" + Protocols.KEY_STORE,
                        "server.ssl.key-store-password", Protocols.PASSWORD))
                .run();
        return new Running(context.getEnvironment().getRequiredProperty("local.server.port", Integer.class), context);
    }

    @Override
    protected int statusForLongLine() {
        return 414;
    }

    @Override
    protected int statusForLongFields() {
        return 431;
    }
}
