package dev.tautwire.netty.install;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.netty.Http1ServerCodec;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.HttpServerCodec;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The trial for a tracing agent loads the stock codecs, so it runs only in a JVM that has some agent. */
@Timeout(120)
class AgentTrialTest {
    private static final String STOCK_LOADED = " " + HttpServerCodec.class.getName() + " source:";

    @Test
    void withoutAnAgentNoStockCodecIsLoaded() throws Exception {
        assertThat(classLog("").contains(STOCK_LOADED)).isFalse();
    }

    @Test
    void anAgentFromTheEnvironmentIsTried(@TempDir Path directory) throws Exception {
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
        manifest.getMainAttributes().putValue("Premain-Class", OneConnection.class.getName());
        Path agent = directory.resolve("agent.jar");
        new JarOutputStream(Files.newOutputStream(agent), manifest).close();
        assertThat(classLog("'-javaagent:" + agent + "'").contains(STOCK_LOADED))
                .isTrue();
    }

    private static String classLog(String toolOptions) throws Exception {
        ProcessBuilder builder = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-verbose:class",
                        "-cp",
                        System.getProperty("java.class.path"),
                        OneConnection.class.getName())
                .redirectErrorStream(true);
        builder.environment().put("JAVA_TOOL_OPTIONS", toolOptions);
        Process jvm = builder.start();
        try {
            String log = new String(jvm.getInputStream().readAllBytes(), UTF_8);
            assertThat(jvm.waitFor()).isZero();
            return log;
        } finally {
            jvm.destroyForcibly();
        }
    }

    /** The program, and also an agent that does nothing. */
    public static final class OneConnection {
        private OneConnection() {}

        public static void premain(String options) {}

        public static void main(String[] arguments) {
            new EmbeddedChannel(new Http1ServerCodec()).finish();
        }
    }
}
