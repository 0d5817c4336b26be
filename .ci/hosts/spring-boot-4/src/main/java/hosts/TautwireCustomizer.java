package hosts;

import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.wire.Http1Config;
import org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;
import org.springframework.stereotype.Component;

@Component
class TautwireCustomizer implements WebServerFactoryCustomizer<NettyReactiveWebServerFactory> {
    @Override
    public void customize(NettyReactiveWebServerFactory factory) {
        factory.addServerCustomizers(server -> server.doOnChannelInit((observer, channel, address) ->
                Http1ServerCodec.install(channel.pipeline(), Http1Config.stockCompatible())));
    }
}
