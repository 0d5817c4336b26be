package dev.tautwire.netty.install;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpServer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs {@link TracedExchanges} under Datadog's agent, which prints its spans and sends them nowhere. */
class DatadogTest {
    private static final List<String> OFF = List.of(
            "appsec",
            "civisibility",
            "code.origin.for.spans",
            "crashtracking",
            "data.streams",
            "dynamic.instrumentation",
            "iast",
            "instrumentation.telemetry",
            "jmxfetch",
            "profiling",
            "remote_configuration",
            "trace.health.metrics",
            "trace.service.discovery",
            "trace.stats.computation",
            // All but Netty's, which also shortens the start.
            "integrations");

    private static final List<JsonNode> SPANS = new ArrayList<>();
    private static List<String> output;

    @BeforeAll
    static void run(@TempDir Path directory) throws Exception {
        // Stands where the agent looks for its collector, and answers 404.
        HttpServer collector = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        collector.start();
        Path log = directory.resolve("output");
        try {
            ProcessBuilder builder = new ProcessBuilder(
                            command(collector.getAddress().getPort(), directory))
                    .redirectErrorStream(true)
                    .redirectOutput(log.toFile());
            // With no environment it finds no key, no other collector and no cloud.
            builder.environment().clear();
            Process jvm = builder.start();
            try {
                jvm.waitFor(110, TimeUnit.SECONDS);
            } finally {
                jvm.destroyForcibly();
            }
        } finally {
            collector.stop(0);
        }
        output = Files.readAllLines(log);
        ObjectMapper json = new ObjectMapper();
        for (String line : output) {
            if (line.startsWith("{\"traces\"")) {
                json.readTree(line).get("traces").forEach(trace -> trace.forEach(SPANS::add));
            }
        }
    }

    private static List<String> command(int collectorPort, Path directory) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Djava.io.tmpdir=" + directory,
                "-javaagent:target/agent/dd-java-agent.jar",
                "-Ddd.writer.type=PrintingWriter",
                "-Ddd.trace.agent.url=http://127.0.0.1:" + collectorPort,
                "-Ddd.trace.startup.logs=false",
                "-Ddd.integration.netty.enabled=true"));
        OFF.forEach(feature -> command.add("-Ddd." + feature + ".enabled=false"));
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), TracedExchanges.class.getName()));
        return command;
    }

    @ParameterizedTest
    @EnumSource
    void eachRequestHasTheSpansAndTheTraceHeaderOfTheStockCodecs(TracedExchanges.Setup setup) {
        assertThat(output).contains(setup + " echo hello");
        assertThat(spans(setup)).hasSize(4).isEqualTo(spans(TracedExchanges.Setup.STOCK));
        assertThat(spans(setup).get(0)).containsExactly("netty.client.request is the parent", "netty.request");
    }

    /** For each request, the spans of the trace that its traceparent names. */
    private static List<List<String>> spans(TracedExchanges.Setup setup) {
        return output.stream()
                .filter(line -> line.startsWith(setup + " traceparent "))
                .map(header -> SPANS.stream()
                        .filter(span -> header.contains(span.get("trace_id").asText()))
                        .map(span -> span.get("name").asText()
                                + (header.contains(span.get("span_id").asText()) ? " is the parent" : ""))
                        .sorted()
                        .toList())
                .toList();
    }
}
