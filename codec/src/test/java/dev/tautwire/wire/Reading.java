package dev.tautwire.wire;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.Split;
import dev.tautwire.wire.body.BodyDecoder;
import dev.tautwire.wire.head.Fields;
import dev.tautwire.wire.head.Head;
import dev.tautwire.wire.head.HeadParser;
import dev.tautwire.wire.head.RequestParser;
import dev.tautwire.wire.head.ResponseParser;
import dev.tautwire.wire.head.StartLineParser;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * What the core makes of one message, which must be the same at every split and in every kind of buffer. The verdict is
 * "ok", "partial", or the kind of fault; the offset is that of the fault, or else the end of the message.
 */
public record Reading(
        String verdict,
        long offset,
        List<String> fields,
        long bodyLength,
        String body,
        List<String> trailers,
        Set<Leniency> leniencies) {
    public static Reading request(String input) {
        return of(Role.CLIENT, Http1Config.defaults(), input);
    }

    public static Reading response(String input) {
        return of(Role.SERVER, Http1Config.defaults(), input);
    }

    public static Reading of(Role sender, Http1Config config, String input) {
        byte[] bytes = Bytes.of(input);
        List<Split> splits = Split.of(bytes);
        Reading whole = read(sender, config, bytes, splits.get(0), Carrier.ARRAY);
        for (Split split : splits) {
            for (Carrier carrier : Carrier.values()) {
                Reading reading = read(sender, config, bytes, split, carrier);
                if (!reading.equals(whole)) {
                    throw new AssertionError(
                            input + " " + split + " in " + carrier + ": " + reading + ", not " + whole);
                }
            }
        }
        return whole;
    }

    /** Each line as {@code name=value}. */
    public static List<String> lines(Fields fields) {
        return IntStream.range(0, fields.size())
                .mapToObj(i -> fields.name(i) + '=' + fields.value(i))
                .toList();
    }

    /** The verdict and its offset, as {@code KIND@12}. */
    public String located() {
        return verdict + '@' + offset;
    }

    private static Reading read(Role sender, Http1Config config, byte[] input, Split split, Carrier carrier) {
        StartLineParser parser = sender == Role.CLIENT ? new RequestParser(config) : new ResponseParser(config);
        int received = 0;
        for (byte[] read : split.reads()) {
            received += read.length;
            int length = carrier.offer(parser, input, received);
            if (length == HeadParser.ERROR) {
                return failed(parser.error(), "");
            } else if (length != HeadParser.PARTIAL) {
                BodyDecoder decoder = new BodyDecoder(config, sender);
                decoder.start(parser.head().bodyLength(), length);
                return readBody(parser, decoder, input, length, split);
            }
        }
        return new Reading("partial", -1, List.of(), 0, "", List.of(), Set.of());
    }

    private static Reading readBody(StartLineParser parser, BodyDecoder decoder, byte[] input, int from, Split split) {
        StringBuilder body = new StringBuilder();
        int position = from;
        int received = 0;
        try {
            for (byte[] read : split.reads()) {
                received += read.length;
                position = decode(decoder, input, position, received, body);
            }
            decoder.endOfInput();
        } catch (RemoteProtocolException fault) {
            return failed(fault, body.toString());
        }
        Set<Leniency> used = new HashSet<>(parser.leniencies());
        used.addAll(decoder.leniencies());
        Fields trailers = decoder.takeTrailers();
        Head head = parser.head();
        return new Reading(
                "ok",
                position,
                lines(head.fields()),
                head.bodyLength(),
                body.toString(),
                trailers == null ? List.of() : lines(trailers),
                used);
    }

    private static int decode(BodyDecoder decoder, byte[] input, int from, int to, StringBuilder body) {
        int position = from;
        for (int count = 1; count > 0 && position < to && !decoder.isDone(); position += count) {
            count = (int) Math.min(decoder.dataRemaining(), to - position);
            if (count > 0) {
                decoder.dataTaken(count);
                body.append(Bytes.text(Arrays.copyOfRange(input, position, position + count)));
            } else {
                count = decoder.readFraming(ByteSource.ARRAY, input, position, to);
            }
        }
        return position;
    }

    private static Reading failed(RemoteProtocolException fault, String body) {
        return new Reading(fault.kind().name(), fault.offset(), List.of(), 0, body, List.of(), Set.of());
    }
}
