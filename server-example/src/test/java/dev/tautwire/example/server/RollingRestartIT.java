package dev.tautwire.example.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.example.server.Balancer.Relay;
import dev.tautwire.example.server.Client.Response;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Two JVMs behind HAProxy get SIGTERM and are started again in turn, under load. */
@Timeout(180)
class RollingRestartIT {
    private static final int CLIENTS = 6;
    private static final int MAX_ROUNDS = 10_000;

    private final List<JarProcess> processes = new ArrayList<>();
    private final ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
    private final Set<String> answeredBy = ConcurrentHashMap.newKeySet();
    private volatile boolean finished;

    @AfterEach
    void stop() {
        finished = true;
        threads.shutdownNow();
        processes.forEach(JarProcess::close);
    }

    @ParameterizedTest
    @EnumSource
    void noRequestFails(Relay relay, @TempDir Path directory) throws Exception {
        Balancer.find("haproxy");
        int front = Balancer.freePort();
        int portA = Balancer.freePort();
        int portB = Balancer.freePort();
        JarProcess a = launch(relay, portA, "old-a");
        JarProcess b = launch(relay, portB, "old-b");

        try (Balancer haproxy = Balancer.haproxy(directory, relay, front, portA, portB)) {
            List<Future<Void>> load = Stream.generate(() -> threads.submit(() -> keepCalling(front)))
                    .limit(CLIENTS)
                    .toList();
            awaitAnswerBy("old-a", load);
            awaitAnswerBy("old-b", load);

            restart(a, relay, portA, "new-a", load);
            restart(b, relay, portB, "new-b", load);

            finished = true;
            for (Future<Void> client : load) {
                client.get();
            }
            haproxy.awaitLog("app/a is DOWN.*app/a is UP.*app/b is DOWN.*app/b is UP");
        }
    }

    private void restart(JarProcess old, Relay relay, int port, String name, List<Future<Void>> load) throws Exception {
        old.terminate();
        assertThat(old.awaitExit(JarProcess.EXIT_ON_SIGTERM)).isEmpty();
        launch(relay, port, name);
        awaitAnswerBy(name, load);
    }

    private JarProcess launch(Relay relay, int port, String name) throws IOException {
        JarProcess jar = new JarProcess();
        processes.add(jar);
        jar.start(
                List.of("-XX:TieredStopAtLevel=1"),
                "--port=" + port,
                "--trusted-proxies=127.0.0.1/32",
                "--proxy-protocol=" + (relay == Relay.PROXY_PROTOCOL),
                "--shutdown-delay=2",
                "--server-header=" + name,
                "--log-format=none");
        assertThat(jar.readLine()).startsWith("Listening");
        return jar;
    }

    private void awaitAnswerBy(String name, List<Future<Void>> load) throws Exception {
        while (!answeredBy.contains(name)) {
            for (Future<Void> client : load) {
                if (client.isDone()) {
                    client.get();
                }
            }
            Thread.sleep(20);
        }
    }

    /** Each round has a new connection and reuses it, with one request that is slow enough to be under way. */
    private Void keepCalling(int port) throws IOException {
        for (int round = 0; !finished; round++) {
            assertThat(round).as("rounds before the restarts were over").isLessThan(MAX_ROUNDS);
            String body = ("round " + round).repeat(200);
            try (Client client = new Client(port)) {
                expect(client.call("GET /plaintext", ""), "Hello, World!");
                expect(client.call("POST /", body), body);
                expect(client.call("POST /delay/30", body), "Waited 30 ms\n");
                expect(client.call("POST /echo", body), body);
            }
        }
        return null;
    }

    private void expect(Response response, String body) {
        assertThat(response.status()).as(response.head()).isEqualTo(200);
        assertThat(response.body()).isEqualTo(body);
        answeredBy.add(response.field("Server"));
    }
}
