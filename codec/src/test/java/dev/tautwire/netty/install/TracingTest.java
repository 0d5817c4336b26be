package dev.tautwire.netty.install;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.netty.Http1ClientCodec;
import dev.tautwire.netty.Http1ServerCodec;
import io.netty.channel.ChannelHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs {@link TracedExchanges} under the OpenTelemetry agent, which prints its spans and sends them nowhere. */
class TracingTest {
    private static final int REQUESTS = 4;
    private static final Pattern SPAN =
            Pattern.compile("'GET' : (\\w{32}) (\\w{16}) (SERVER|CLIENT) .*status_code=(\\d+)");

    private static List<String> output;

    @BeforeAll
    static void run(@TempDir Path directory) throws Exception {
        List<String> command = new ArrayList<>(
                List.of(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-javaagent:target/agent/opentelemetry-javaagent.jar",
                        "-Dotel.traces.exporter=console",
                        "-Dotel.metrics.exporter=none",
                        "-Dotel.logs.exporter=none",
                        "-Dotel.instrumentation.common.default-enabled=false",
                        "-Dotel.instrumentation.netty.enabled=true",
                        "-Dotel.java.enabled.resource.providers=io.opentelemetry.sdk.autoconfigure.EnvironmentResourceProvider"));
        for (String cloud : List.of("aws", "gcp", "azure", "cloudfoundry")) {
            command.add("-Dotel.resource.providers." + cloud + ".enabled=false");
        }
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), TracedExchanges.class.getName()));
        Path log = directory.resolve("output");
        ProcessBuilder builder =
                new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
        builder.environment().keySet().removeIf(name -> name.startsWith("OTEL_"));
        Process jvm = builder.start();
        try {
            jvm.waitFor(120, TimeUnit.SECONDS);
        } finally {
            jvm.destroyForcibly();
        }
        output = Files.readAllLines(log);
    }

    @ParameterizedTest
    @EnumSource
    void eachRequestHasOneSpanAtEitherEnd(TracedExchanges.Setup setup) {
        assertThat(output).contains(setup + " echo hello");
        assertThat(spans(setup)).hasSize(REQUESTS).isEqualTo(spans(TracedExchanges.Setup.STOCK));
        assertThat(spans(setup).get(0)).containsExactly("CLIENT 200 is the parent", "SERVER 200");
    }

    @ParameterizedTest
    @MethodSource("dev.tautwire.netty.install.LateHandlers#cases")
    void aStandInChangesNothingForHandlersAddedAfterASwitch(LateHandlers.Case late) {
        assertThat(output)
                .filteredOn(line -> line.startsWith(late + " "))
                .containsExactly(late + " " + late.withStock());
    }

    @Test
    void aStandInOnAnotherExecutorIsTraced() {
        assertThat(output).contains("same executor true, traced true");
    }

    @Test
    void withoutAnAgentNothingIsAdded() {
        for (ChannelHandler codec : List.of(new Http1ServerCodec(), new Http1ClientCodec())) {
            EmbeddedChannel channel = new EmbeddedChannel(codec);
            assertThat(channel.pipeline().toMap().values()).containsExactly(codec);
            channel.finish();
        }
    }

    /** For each request, the spans of the trace that its traceparent names. */
    private static List<List<String>> spans(TracedExchanges.Setup setup) {
        return output.stream()
                .filter(line -> line.startsWith(setup + " traceparent "))
                .map(TracingTest::spansOf)
                .toList();
    }

    private static List<String> spansOf(String traceparent) {
        return output.stream()
                .map(SPAN::matcher)
                .filter(span -> span.find() && traceparent.contains(span.group(1)))
                .map(span -> span.group(3) + " " + span.group(4)
                        + (traceparent.contains(span.group(2)) ? " is the parent" : ""))
                .sorted()
                .toList();
    }
}
