package dev.tautwire.traffic;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.message.Body;
import dev.tautwire.wire.message.Headers;
import dev.tautwire.wire.message.Message;
import dev.tautwire.wire.message.MessageEncoder;
import dev.tautwire.wire.message.Version;
import java.util.List;

/** Encodes a message without Netty. */
public final class WholeMessages {
    private WholeMessages() {}

    /** The method is that of the request which a response answers. */
    public static Traffic encode(Role sender, String method, Parsed message) {
        Version version =
                message.part(sender == Role.CLIENT ? 2 : 0).equals("HTTP/1.0") ? Version.HTTP_1_0 : Version.HTTP_1_1;
        Headers headers = Headers.of(message.fields());
        Body body = Body.copyOf(Bytes.of(message.body()));
        Headers trailers = Headers.of(message.trailers());
        byte[] bytes = sender == Role.CLIENT
                ? MessageEncoder.encode(
                        new Message.Request(message.part(0), message.part(1), version, headers, body, trailers))
                : MessageEncoder.encode(
                        new Message.Response(
                                Integer.parseInt(message.part(1)), message.part(2), version, headers, body, trailers),
                        method);
        return new Traffic(sender, List.of(method), Bytes.text(bytes));
    }
}
