package dev.tautwire.perf.soak;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.perf.soak.Script.Answer;
import dev.tautwire.perf.soak.Script.Ending;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseDecoder;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class SoakTest {
    private final StringWriter output = new StringWriter();

    private int soak(String... arguments) {
        PrintWriter writer = new PrintWriter(output);
        return new CommandLine(new Soak()).setOut(writer).setErr(writer).execute(arguments);
    }

    @Test
    void aShortRunPasses() {
        assertThat(soak("--seconds=2", "--connections=100", "--rate=200"))
                .as("%s", output)
                .isZero();
        assertThat(output.toString())
                .contains("idle connections", "left in 30 of 30 ways", "Passed: 0 wrong", "0 sockets left open");
    }

    @Test
    void aFileLimitThatIsTooLowIsNamed() {
        assertThat(soak("--connections=" + Integer.MAX_VALUE)).isEqualTo(CommandLine.ExitCode.USAGE);
        assertThat(output.toString()).contains("ulimit -n");
    }

    @ParameterizedTest
    @CsvSource({"200, ok, got", "500, no, got", "200, n, no response"})
    void aWrongAnswerIsCounted(int status, String body, String complaint) {
        Tally tally = new Tally();
        Script script = new Script("", List.of(new Answer(200, "no")), Ending.KEEP);
        EmbeddedChannel channel = new EmbeddedChannel(
                new HttpResponseDecoder(), new HttpObjectAggregator(100), new Visitor(tally, () -> script, () -> 0));
        channel.runPendingTasks();

        channel.writeInbound(
                Unpooled.copiedBuffer("HTTP/1.1 " + status + " A\r\nContent-Length: 2\r\n\r\n" + body, US_ASCII));
        channel.advanceTimeBy(Visitor.PATIENCE.toSeconds(), TimeUnit.SECONDS);
        channel.runPendingTasks();

        assertThat(tally.examples).singleElement().asString().startsWith(complaint);
        assertThat(tally.right).hasValue(0);
        channel.finishAndReleaseAll();
    }
}
