package dev.tautwire.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.traffic.ConnectionReader;
import dev.tautwire.traffic.Parsed;
import dev.tautwire.traffic.Traffic;
import dev.tautwire.traffic.Transcript;
import dev.tautwire.traffic.WholeMessages;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.message.MessageDecoder;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The chunk decoder: split against whole, in place against streamed, against the grammar, and round trips. */
public final class ChunkFuzzer {
    private static final String HEAD =
            "PUT / HTTP/1.1\r\nHost: a\r\nConnection: close\r\nTransfer-Encoding: chunked\r\n\r\n";
    private static final String TOKEN = "[-!#$%&'*+.^_`|~0-9A-Za-z]++";
    private static final String QUOTED = "\"(?:[\\t !#-\\[\\]-~\\x80-\\xff]++|\\\\[\\t -~\\x80-\\xff])*+\"";
    /** RFC 9112 section 7.1, for sizes that an input can hold. */
    private static final Pattern SIZE_LINE = Pattern.compile("(?=\\p{XDigit})0*+(\\p{XDigit}{0,7})(?:[ \\t]*+;[ \\t]*+"
            + TOKEN + "(?:[ \\t]*+=[ \\t]*+(?:" + TOKEN + "|" + QUOTED + "))?+)*+\r\n");

    private static final Pattern TRAILERS = Pattern.compile("(?:" + TOKEN + ":[\\t -~\\x80-\\xff]*+\r\n)*+\r\n");

    private ChunkFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) {
        accepts(data);
    }

    static boolean accepts(byte[] data) {
        Input input = Input.of(data);
        // Closing, so that whatever follows the body is left alone.
        Traffic traffic = new Traffic(Role.CLIENT, List.of(), HEAD + input.text());
        Transcript whole = ConnectionReader.read(input.config(), traffic, traffic.whole());
        Transcript split =
                ConnectionReader.read(input.config(), traffic, input.dice().split(traffic.bytes()));
        assertThat(split.outcome()).isEqualTo(whole.outcome());

        Optional<Parsed> message = whole.messages().stream().findFirst();
        assertThat(decodeInPlace(input)).isEqualTo(message.map(Parsed::body));
        if (input.config().requestLeniencies().isEmpty() && !whole.fault().contains("TOO_")) {
            assertThat(message.map(Parsed::body)).isEqualTo(decodeByGrammar(input.text()));
            message.ifPresent(ChunkFuzzer::checkRoundTrip);
        }
        return message.isPresent();
    }

    private static void checkRoundTrip(Parsed message) {
        Traffic again = WholeMessages.encode(Role.CLIENT, "PUT", message);
        assertThat(ConnectionReader.read(Http1Config.strict(), again, again.whole())
                        .messages())
                .containsExactly(message);
    }

    private static Optional<String> decodeInPlace(Input input) {
        byte[] bytes = Bytes.of(input.text());
        try {
            int length = new MessageDecoder(input.config())
                    .decodeChunkedInPlace(bytes, 0, bytes.length, Role.CLIENT)
                    .dataLength();
            return Optional.of(Bytes.text(bytes).substring(0, length));
        } catch (RemoteProtocolException refused) {
            assertThat(Bytes.text(bytes)).isEqualTo(input.text());
            return Optional.empty();
        }
    }

    private static Optional<String> decodeByGrammar(String text) {
        StringBuilder body = new StringBuilder();
        Matcher line = SIZE_LINE.matcher(text);
        while (line.lookingAt()) {
            int end = line.end() + Integer.parseInt('0' + line.group(1), 16);
            if (end == line.end()) {
                return Optional.of(body.toString())
                        .filter(data -> TRAILERS.matcher(text.substring(end)).lookingAt());
            } else if (!text.startsWith("\r\n", end)) {
                break;
            }
            body.append(text, line.end(), end);
            line.region(end + 2, text.length());
        }
        return Optional.empty();
    }
}
