package dev.tautwire.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tautwire.testing.WireCase;
import dev.tautwire.traffic.Dice;
import dev.tautwire.traffic.NearMisses;
import dev.tautwire.traffic.Rounds;
import dev.tautwire.traffic.Settings;
import dev.tautwire.wire.Role;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The fuzz targets and their seeds: the wire cases, the benchmarks' workloads, and generated traffic. */
public enum Target {
    REQUEST,
    RESPONSE,
    CHUNK,
    CONNECTION,
    FORWARDED;

    private static final Path WORKLOADS = Path.of("../perf/src/main/resources/dev/tautwire/perf/workload");
    private static final int LONGEST_SEED = 4000;
    private static final List<String> FORWARDED_VALUES = List.of(
            "for=192.0.2.60;proto=https;host=example.com, for=10.1.2.3",
            "For=\"[2001:db8::17]:4711\"; by=_a;host=\"a\\.b:80\"\nfor=\"[fd00::1]\"",
            "for=unknown, for=_hidden;x=\"a,b\"",
            "for=\"unterminated",
            "203.0.113.9:443, ::ffff:10.0.0.2,fd00::2%eth0\n10.0.0.3",
            "https, WSS",
            "[::1]:8443",
            "");

    /** Writes the seeds of the target that is named first into the directory that is named second. */
    public static void main(String[] args) throws IOException {
        List<byte[]> seeds = valueOf(args[0].toUpperCase(Locale.ROOT)).seeds();
        for (int index = 0; index < seeds.size(); index++) {
            Files.write(Path.of(args[1], "seed-" + index), seeds.get(index));
        }
    }

    /** Runs the target's oracles, and returns whether the input was accepted. */
    boolean accepts(byte[] data) {
        return switch (this) {
            case REQUEST -> RequestFuzzer.accepts(data);
            case RESPONSE -> ResponseFuzzer.accepts(data);
            case CHUNK -> ChunkFuzzer.accepts(data);
            case CONNECTION -> ConnectionFuzzer.accepts(data);
            case FORWARDED -> ForwardedFuzzer.accepts(data);
        };
    }

    List<byte[]> seeds() throws IOException {
        List<byte[]> seeds = new ArrayList<>();
        for (String text : texts().filter(text -> text.length() <= LONGEST_SEED).toList()) {
            for (Settings settings : List.of(Settings.DEFAULTS, Settings.LENIENT, Settings.TIGHT)) {
                seeds.add(Input.seed(settings, seeds.size(), text));
            }
        }
        return seeds;
    }

    private Stream<String> texts() throws IOException {
        Stream<String> messages = messages().stream();
        return switch (this) {
            case REQUEST -> messages.filter(text -> !text.startsWith("HTTP"));
            case RESPONSE -> messages.filter(text -> text.startsWith("HTTP"));
            case CHUNK -> Stream.concat(extensions(), messages.flatMap(Target::chunkedBody));
            case CONNECTION -> messages;
            case FORWARDED -> Stream.concat(FORWARDED_VALUES.stream(), messages.flatMap(Target::forwardedValues));
        };
    }

    /** A line end, with and without a blank before it, in each state of an extension. */
    private static Stream<String> extensions() {
        String extension = " ; a = b;c=\"d\\\"\";e";
        return IntStream.rangeClosed(0, extension.length())
                .mapToObj(length -> extension.substring(0, length))
                .flatMap(prefix -> Stream.of(prefix, prefix + ' '))
                .map(line -> '1' + line + "\r\nx\r\n0\r\n\r\n");
    }

    private static Stream<String> chunkedBody(String message) {
        return Stream.of(message.split("(?is)chunked.*?\r\n\r\n", 2)).skip(1);
    }

    private static Stream<String> forwardedValues(String message) {
        return Pattern.compile("(?i)forwarded[-a-z]*: (.*)")
                .matcher(message)
                .results()
                .map(field -> field.group(1));
    }

    private static List<String> messages() throws IOException {
        List<String> messages = new ArrayList<>();
        WireCase.requests().forEach(row -> messages.add(row.input()));
        WireCase.responses().forEach(row -> messages.add(row.input()));
        try (Stream<Path> files = Files.list(WORKLOADS)) {
            for (Path file : files.sorted().toList()) {
                messages.add(Files.readString(file, ISO_8859_1));
            }
        }
        Dice dice = new Dice(Rounds.SEED);
        for (int count = Rounds.scaled(30); count > 0; count--) {
            Stream.of(Role.values())
                    .forEach(sender -> messages.add(NearMisses.of(dice, sender).wire()));
        }
        return messages;
    }
}
