package dev.tautwire.perf.harness;

import dev.tautwire.perf.workload.Message;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandler;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpVersion;
import java.util.List;
import java.util.function.Consumer;

/** A client codec decoding a response, after the least of requests: it may refuse one that nobody asked for. */
final class ClientExchange extends Decode {
    private final HttpHeaders headers = new DefaultHttpHeaders().add(HttpHeaderNames.HOST, "api.example.com");

    ClientExchange(List<Message> responses, ChannelHandler codec, Consumer<Object> blackhole) {
        super(responses, codec, blackhole);
    }

    @Override
    void run(int index) {
        rig.send(new DefaultFullHttpRequest(
                HttpVersion.HTTP_1_1, HttpMethod.GET, "/", Unpooled.EMPTY_BUFFER, headers, EmptyHttpHeaders.INSTANCE));
        super.run(index);
    }
}
