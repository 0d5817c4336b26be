package dev.tautwire.perf;

import dev.tautwire.perf.harness.Contender;
import dev.tautwire.perf.harness.Measure;
import dev.tautwire.perf.report.Comparison;
import dev.tautwire.perf.workload.Workload;
import io.netty.util.Version;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** What a reader needs under the table to judge its figures. */
final class Notes {
    private Notes() {}

    static List<String> of(List<Comparison> lines, List<String> arguments, int forks) throws IOException {
        List<String> notes = new ArrayList<>();
        notes.add("Command: `" + ("perf/run " + String.join(" ", arguments)).strip() + "`. " + platform());
        notes.add("Above 1x, Tautwire is better. Contenders take turns, and a ratio is the median over those rounds, "
                + (forks == 1
                        ? "with its 95% confidence interval. That leaves out how processes differ."
                        : "averaged over " + forks + " processes each. A margin is the wider of the 95% confidence"
                                + " interval and the distance to the furthest process.")
                + " Times are medians.");
        if (lines.stream().anyMatch(line -> line.workload().equals(Workload.EVENTS.toString()))) {
            notes.add("With events, one operation is a response of 256 events.");
        }
        if (lines.stream().anyMatch(Notes::isParseAgainstJvmPeer)) {
            notes.add("In parse, Netty and Jetty also make an object of every field, where the others only find it."
                    + " Netty has no parser apart from its decoder, so its figure is that of decode.");
        }
        if (lines.stream().anyMatch(line -> line.peer() == Contender.PICOHTTPPARSER)) {
            notes.add("picohttpparser is Debian's build, without SSE4.2. That measured 1.45-1.7x slower on browser"
                    + " and balanced than a build with it.");
        }
        return notes;
    }

    static boolean isParseAgainstJvmPeer(Comparison line) {
        return !line.peer().isNative() && line.measure().equals(Measure.PARSE.title());
    }

    private static String platform() throws IOException {
        Version netty = Version.identify().get("netty-codec-http");
        return processor() + ", " + Runtime.getRuntime().availableProcessors() + " cores, "
                + System.getProperty("os.name") + ", JDK " + System.getProperty("java.version")
                + (netty == null ? "." : ", Netty " + netty.artifactVersion() + ".");
    }

    private static String processor() throws IOException {
        Path cpuInfo = Path.of("/proc/cpuinfo");
        List<String> lines = Files.isReadable(cpuInfo) ? Files.readAllLines(cpuInfo) : List.of();
        return lines.stream()
                .filter(line -> line.startsWith("model name"))
                .map(line -> line.substring(line.indexOf(':') + 1).strip())
                .findFirst()
                .orElse(System.getProperty("os.arch"));
    }
}
