package dev.tautwire.traffic;

import dev.tautwire.wire.Role;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The numbered exchanges that two {@link Endpoint}s mean to have.
 *
 * @param variant rotates the shapes and sizes of the messages
 */
public record Plan(int exchanges, int variant, Mix mix, Ending ending) {
    public Plan {
        boolean refuses = mix.config().validateHost() && !mix.config().deliverMalformedRequests();
        ending = ending == Ending.SENDS_MALFORMED && !refuses ? Ending.STAYS_OPEN : ending;
    }

    /** With the default switches, and a server whose application gets this many requests at once. */
    public Plan(int exchanges, int variant, int depth, Ending ending) {
        this(exchanges, variant, Mix.DEFAULTS.with(builder -> builder.maxPipelinedRequests(depth)), ending);
    }

    /** What the client does last. */
    public enum Ending {
        STAYS_OPEN,
        SAYS_CLOSE,
        /** Only in a {@link Conversation}. */
        SHUTS_OUTPUT,
        /** One more request, which lacks a Host. */
        SENDS_MALFORMED
    }

    /** From this variant on, no message is streamed. */
    private static final int ALL_WHOLE = 15;

    static final String NUMBER = "x-number";
    // Either side of the size up to which the encoder copies data.
    private static final int[] SIZES = {0, 5, 1500, 40, 2600};

    List<ChannelHandler> addCodec(ChannelPipeline pipeline, Role role) {
        // Less than a head, so that reading pauses in the middle of one.
        return mix.with(builder -> builder.maxReadAhead(16)).addTo(pipeline, null, role);
    }

    /** Whether the server is still open when nothing more happens. */
    boolean leavesServerOpen() {
        return ending == Ending.STAYS_OPEN
                || (ending != Ending.SENDS_MALFORMED && !mix.config().manageConnection());
    }

    int requests() {
        return exchanges + (ending == Ending.SENDS_MALFORMED ? 1 : 0);
    }

    /** As the receiving {@link Endpoint} spells it. */
    String expected(Role sender) {
        return IntStream.range(0, exchanges)
                .mapToObj(number -> "<" + number + ':' + body(sender, number) + '>')
                .collect(Collectors.joining());
    }

    /** Whole, streamed with a length, or streamed in chunks. */
    List<Object> parts(Role sender, int number, CountingAllocator allocator) {
        String body = body(sender, number);
        int shape = variant >= ALL_WHOLE ? 0 : (variant / SIZES.length + number + offset(sender)) % 3;
        HttpMessage head = head(sender, shape == 0 ? allocator.own(body) : null);
        head.headers().setInt(NUMBER, number);
        if (sender == Role.CLIENT && number < exchanges) {
            head.headers().set(HttpHeaderNames.HOST, "a");
            HttpUtil.setKeepAlive(head, ending != Ending.SAYS_CLOSE || number < exchanges - 1);
        }
        boolean codecFrames = mix.config().manageFraming();
        if (shape == 1 || (shape == 0 && !codecFrames)) {
            HttpUtil.setContentLength(head, body.length());
        } else if (!codecFrames) {
            HttpUtil.setTransferEncodingChunked(head, true);
        }
        if (shape == 0) {
            return List.of(head);
        }
        int half = body.length() / 2;
        return List.of(
                head,
                new DefaultHttpContent(allocator.own(body.substring(0, half))),
                new DefaultLastHttpContent(allocator.own(body.substring(half))));
    }

    private String body(Role sender, int number) {
        int size = SIZES[(variant + number * (1 + offset(sender))) % SIZES.length];
        return IntStream.range(0, size / 5)
                .mapToObj(position -> (char) ('a' + number) + Integer.toString(1000 + position))
                .collect(Collectors.joining());
    }

    private static HttpMessage head(Role sender, ByteBuf wholeBody) {
        if (sender == Role.SERVER) {
            return wholeBody == null
                    ? new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK)
                    : new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK, wholeBody);
        }
        return wholeBody == null
                ? new DefaultHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.POST, "/")
                : new DefaultFullHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.POST, "/", wholeBody);
    }

    /** Keeps the two sides out of step with each other. */
    private static int offset(Role sender) {
        return sender == Role.CLIENT ? 0 : 1;
    }
}
