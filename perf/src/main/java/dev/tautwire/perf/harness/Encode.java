package dev.tautwire.perf.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tautwire.perf.workload.Message;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.AsciiString;
import java.util.List;

/**
 * A response encoder, given a full 200 response. The headers are built once, since that is not the encoder's work,
 * with AsciiString names and String values as applications mostly have them.
 */
final class Encode extends Operation {
    private final HttpHeaders headers = new DefaultHttpHeaders();
    private final byte[] body;
    private final Rig rig;

    Encode(Message response, ChannelHandler encoder) {
        super(List.of(response));
        response.fields().forEach(field -> headers.add(AsciiString.of(field.getKey()), field.getValue()));
        body = response.body().getBytes(ISO_8859_1);
        rig = Rig.direct(encoder);
    }

    @Override
    void run(int index) {
        rig.send(new DefaultFullHttpResponse(
                HttpVersion.HTTP_1_1,
                HttpResponseStatus.OK,
                Unpooled.wrappedBuffer(body),
                headers,
                EmptyHttpHeaders.INSTANCE));
    }

    @Override
    void runAndCheck(int index, Message message) {
        Checks.equal("encoded response", message.text(), rig.outputOf(() -> run(index)));
    }

    @Override
    public void close() {
        rig.close();
    }
}
