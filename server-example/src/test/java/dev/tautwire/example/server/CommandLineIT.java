package dev.tautwire.example.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.netty.Transport;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class CommandLineIT {
    @RegisterExtension
    final JarProcess jar = new JarProcess();

    @Test
    void announcesItsUrlTransportAndScanner() throws Exception {
        jar.start(List.of("--add-modules", "jdk.incubator.vector"), "--port", "0");
        assertThat(jar.readLine())
                .containsPattern("^Listening on http://127\\.0\\.0\\.1:[1-9][0-9]*/ ")
                .contains("codec tautwire", "transport " + Transport.best().name(), "scanner vector");
    }

    @Test
    void helpListsTheFlagsAndRoutes() throws Exception {
        jar.start(List.of(), "--help");
        assertThat(String.join("\n", jar.awaitExit(0)))
                .contains("--host", "--port", "8080", "--workers", "--codec", "/echo");
    }

    @Test
    void aPortInUseIsOneLine() throws Exception {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            jar.start(List.of(), "--port", String.valueOf(taken.getLocalPort()));
            assertThat(jar.awaitExit(1))
                    .singleElement()
                    .asString()
                    .startsWith("Cannot listen on 127.0.0.1 port " + taken.getLocalPort())
                    .contains("in use");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"--port=65536", "--port=x", "--workers=0", "--codec=other", "--unknown=1"})
    void aBadFlagIsNamed(String argument) throws Exception {
        jar.start(List.of(), argument);
        assertThat(jar.awaitExit(2).get(0)).contains(argument.substring(0, argument.indexOf('=')));
    }
}
