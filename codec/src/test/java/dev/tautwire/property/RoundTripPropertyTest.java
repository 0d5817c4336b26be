package dev.tautwire.property;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.traffic.ConnectionReader;
import dev.tautwire.traffic.CountingAllocator;
import dev.tautwire.traffic.Dice;
import dev.tautwire.traffic.NettyReader;
import dev.tautwire.traffic.Parsed;
import dev.tautwire.traffic.Traffic;
import dev.tautwire.traffic.Transcript;
import dev.tautwire.traffic.ValidTraffic;
import dev.tautwire.traffic.WholeMessages;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Role;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.FullHttpMessage;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.AsciiString;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.lifecycle.AddLifecycleHook;

/** Decoding what we encoded gives it back, whichever way the application wrote it. */
@AddLifecycleHook(Seeded.class)
class RoundTripPropertyTest {
    @Property(tries = 1000)
    void throughTheCodecs(@ForAll Role sender, @ForAll Random random) {
        Dice dice = new Dice(random.nextLong());
        ValidTraffic valid = new ValidTraffic(dice, sender);
        List<Parsed> messages = valid.messages().stream()
                .map(message -> sender == Role.CLIENT ? withAsciiTarget(message) : message)
                .toList();

        Traffic sent = encode(dice, valid.traffic(), messages);

        for (ChannelHandler codec :
                List.of(NettyReader.ours(sender, Http1Config.strict()), NettyReader.stock(sender))) {
            Transcript received = NettyReader.read(codec, sent, sent.whole());
            assertThat(received.fault()).as("%s", sent).isEmpty();
            assertThat(received.messages().stream().map(Parsed::endToEnd))
                    .as("%s", sent)
                    .isEqualTo(messages.stream().map(Parsed::endToEnd).toList());
        }
    }

    @Property(tries = 1000)
    void asWholeMessages(@ForAll Role sender, @ForAll Random random) {
        ValidTraffic valid = new ValidTraffic(new Dice(random.nextLong()), sender);
        Parsed meant = valid.messages().get(0);
        String method = valid.traffic().methods().get(0);

        Traffic sent = WholeMessages.encode(sender, method, meant);
        Transcript received = ConnectionReader.read(Http1Config.strict(), sent, sent.whole());

        assertThat(received.messages().stream().map(Parsed::endToEnd))
                .as("%s", sent)
                .containsExactly(meant.endToEnd());
    }

    /** Netty's convention is to write a target in UTF-8 and read it in Latin-1. */
    private static Parsed withAsciiTarget(Parsed request) {
        return new Parsed(
                request.start().replaceAll("[^ -~]", "%41"), request.fields(), request.body(), request.trailers());
    }

    private static Traffic encode(Dice dice, Traffic original, List<Parsed> messages) {
        CountingAllocator allocator = new CountingAllocator();
        EmbeddedChannel channel =
                new EmbeddedChannel(NettyReader.ours(original.sender().peer(), Http1Config.defaults()));
        channel.config().setAllocator(allocator);
        if (original.sender() == Role.SERVER) {
            original.methods()
                    .forEach(method -> channel.writeInbound(allocator.own(method + " / HTTP/1.1\r\nHost: a\r\n\r\n")));
        }
        for (Parsed message : messages) {
            channel.writeOutbound(
                    parts(dice, allocator, original.sender(), message).toArray());
        }
        StringBuilder wire = new StringBuilder();
        for (ByteBuf written; (written = channel.readOutbound()) != null; ) {
            wire.append(Bytes.consume(written));
        }
        channel.finishAndReleaseAll();
        allocator.assertAllReleased();
        return new Traffic(original.sender(), original.methods(), wire.toString());
    }

    private static List<Object> parts(Dice dice, CountingAllocator allocator, Role sender, Parsed message) {
        HttpMessage head = head(dice, sender, message);
        HttpHeaders trailers = headers(dice, message.trailers());
        if (dice.oneIn(2)) {
            if (dice.oneIn(2)) {
                head.headers().remove(HttpHeaderNames.CONTENT_LENGTH).remove(HttpHeaderNames.TRANSFER_ENCODING);
            }
            return List.of(full(head, allocator.own(message.body()), trailers));
        }
        List<Object> parts = new ArrayList<>(List.of(head));
        for (byte[] piece : dice.split(Bytes.of(message.body()))) {
            ByteBuf data = dice.pick(List.of(BufferKind.values())).carry(allocator, piece);
            parts.add(dice.oneIn(3) ? data : new DefaultHttpContent(data));
        }
        parts.add(new DefaultLastHttpContent(Unpooled.EMPTY_BUFFER, trailers));
        return parts;
    }

    private static HttpMessage head(Dice dice, Role sender, Parsed message) {
        HttpHeaders headers = headers(dice, message.fields());
        if (sender == Role.CLIENT) {
            return new DefaultHttpRequest(
                    HttpVersion.valueOf(message.part(2)),
                    HttpMethod.valueOf(message.part(0)),
                    message.part(1),
                    headers);
        }
        HttpResponseStatus status = HttpResponseStatus.valueOf(Integer.parseInt(message.part(1)), message.part(2));
        return new DefaultHttpResponse(HttpVersion.valueOf(message.part(0)), status, headers);
    }

    private static FullHttpMessage full(HttpMessage head, ByteBuf body, HttpHeaders trailers) {
        return head instanceof HttpRequest request
                ? new DefaultFullHttpRequest(
                        head.protocolVersion(), request.method(), request.uri(), body, head.headers(), trailers)
                : new DefaultFullHttpResponse(
                        head.protocolVersion(), ((HttpResponse) head).status(), body, head.headers(), trailers);
    }

    private static HttpHeaders headers(Dice dice, List<Map.Entry<String, String>> fields) {
        HttpHeaders headers = new DefaultHttpHeaders();
        UnaryOperator<CharSequence> anyType = text -> dice.oneIn(2) ? text : new AsciiString(text);
        fields.forEach(field -> headers.add(anyType.apply(field.getKey()), anyType.apply(field.getValue())));
        return headers;
    }
}
