package dev.tautwire.hosts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import dev.tautwire.testing.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CurlTest {
    private static final int PARTIAL_FILE = 18;

    @AutoClose
    private final NettySite site = new NettySite();

    private String url(String path) {
        return site.uri(path).toString();
    }

    private static String curl(int expectedExit, String... arguments) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of("curl", "-q", "-s", "--noproxy", "*", "--max-time", "30"));
        command.addAll(List.of(arguments));
        Process process;
        try {
            process = new ProcessBuilder(command).redirectErrorStream(true).start();
        } catch (IOException missing) {
            return abort("curl is not installed");
        }
        String output = Bytes.text(process.getInputStream().readAllBytes());
        assertThat(process.waitFor()).as("exit status").isEqualTo(expectedExit);
        return output;
    }

    @Test
    void oneConnectionServesSeveralUrls() throws Exception {
        assertThat(curl(0, "-w", " %{http_code} %{num_connects};", url("/port"), url("/empty"), url("/port")))
                .matches("(\\d+) 200 1; 204 0;\\1 200 0;");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Expect:", "Expect: 100-continue", "Transfer-Encoding: chunked"})
    void anUploadComesBack(String field, @TempDir Path directory) throws Exception {
        String body = Exchanges.numbers(100_000);
        Path file = Files.writeString(directory.resolve("body"), body);

        assertThat(curl(0, "-H", field, "--data-binary", "@" + file, url("/echo")))
                .isEqualTo(body);
    }

    @Test
    void aStreamIsChunkedOnlyForHttp11() throws Exception {
        site.gate.complete("second\n");

        assertThat(curl(0, "--raw", url("/stream"))).isEqualTo("6\r\nfirst\n\r\n7\r\nsecond\n\r\n0\r\n\r\n");
        assertThat(curl(0, "--raw", "--http1.0", url("/stream"))).isEqualTo("first\nsecond\n");
    }

    @Test
    void aCutOffBodyIsAnError() throws Exception {
        assertThat(curl(PARTIAL_FILE, url("/cut"))).isEqualTo("first\n");
    }

    @Test
    void aRefusalArrivesAsAResponse() throws Exception {
        assertThat(curl(0, "-H", "Host:", "-w", "%{http_code}", url("/port"))).isEqualTo("missing Host\n400");
    }
}
