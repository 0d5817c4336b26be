package dev.tautwire.hosts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.netty.Http1Headers;
import dev.tautwire.netty.internal.decode.DecoderFailures;
import io.netty.channel.ChannelHandler.Sharable;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.DecoderResult;
import io.netty.handler.codec.http.HttpMessage;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Stands behind a host's codec, and tells whether each head came from Tautwire. */
@Sharable
final class Witness extends ChannelInboundHandlerAdapter {
    private static final String OURS = "decoded by Tautwire";

    private final Set<String> seen = ConcurrentHashMap.newKeySet();

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        if (message instanceof HttpMessage head) {
            seen.add(isOurs(head) ? OURS : head.toString());
        }
        ctx.fireChannelRead(message);
    }

    private static boolean isOurs(HttpMessage head) {
        DecoderResult result = head.decoderResult();
        return result.isSuccess() ? head.headers() instanceof Http1Headers : DecoderFailures.faultOf(result) != null;
    }

    void assertTautwireDecodedAll() {
        assertThat(seen).containsExactly(OURS);
    }
}
