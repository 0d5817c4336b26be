package dev.tautwire.example.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.File;
import java.io.IOException;
import java.net.BindException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A real nginx or HAProxy on loopback, usually with the configuration that the deployment page shows. */
final class Balancer implements AutoCloseable {
    /** How HAProxy tells the server who is calling; the page has a backend for each. */
    enum Relay {
        PROXY_PROTOCOL,
        FORWARDED_FOR
    }

    private static final Path PAGE = Path.of("..", "docs", "deployment.md");
    private static final int PATIENCE_MILLIS = 60_000;
    /** Below the ephemeral ports, so that no outgoing connection takes one while its server restarts. */
    private static final AtomicInteger NEXT_PORT =
            new AtomicInteger(ThreadLocalRandom.current().nextInt(20_000, 30_000));

    private final Process process;
    private final Path log;

    private Balancer(Path directory, int port, String... command) throws Exception {
        log = directory.resolve("balancer.log");
        process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            await(() -> accepts(port));
        } catch (Exception | AssertionError failure) {
            close();
            throw failure;
        }
    }

    /** Its {@code tcpFront} leads to {@code serverPort}, and its {@code unixFront} to {@code socket}. */
    static Balancer nginx(Path directory, int tcpFront, int serverPort, int unixFront, Path socket) throws Exception {
        String ownFiles = Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
                .map(kind -> kind + "_temp_path " + directory.resolve(kind) + ";")
                .collect(Collectors.joining(" ", "\nhttp { access_log off; ", ""));
        Map<String, String> changes = Map.of(
                "listen 80;", "listen 127.0.0.1:" + tcpFront + ";",
                "listen 81;", "listen 127.0.0.1:" + unixFront + ";",
                ":8081;", ":" + serverPort + ";",
                "/run/app/http.sock", socket.toString(),
                "\nhttp {", ownFiles);
        Path file = write(directory, blocks("nginx").get(0), changes);
        String foreground = "daemon off; master_process off; pid " + directory.resolve("nginx.pid") + ";";
        return new Balancer(
                directory, tcpFront, find("nginx"), "-e", "stderr", "-g", foreground, "-c", file.toString());
    }

    static Balancer haproxy(Path directory, Relay relay, int front, int portA, int portB) throws Exception {
        List<String> blocks = blocks("haproxy");
        String whole = blocks.get(0);
        String config = relay == Relay.PROXY_PROTOCOL
                ? whole
                : whole.substring(0, whole.indexOf("\nbackend app") + 1) + blocks.get(1);
        Map<String, String> changes = Map.of(
                "bind :80\n",
                "bind 127.0.0.1:" + front + "\n",
                ":8081\n",
                ":" + portA + "\n",
                ":8082\n",
                ":" + portB + "\n");
        return haproxy(directory, front, write(directory, config, changes));
    }

    /** HAProxy with another configuration. It is ready once {@code front} accepts. */
    static Balancer haproxy(Path directory, int front, Path file) throws Exception {
        return new Balancer(directory, front, find("haproxy"), "-db", "-n", "256", "-f", file.toString());
    }

    /** Without the program a test is skipped, unless {@code -Dbalancers.required} is given. */
    static String find(String program) {
        return find(program, "balancers.required");
    }

    /** Without the program a test is skipped, unless this system property is true. */
    static String find(String program, String requiredProperty) {
        for (String directory :
                (System.getenv("PATH") + File.pathSeparator + "/usr/sbin").split(File.pathSeparator, -1)) {
            if (Files.isExecutable(Path.of(directory, program))) {
                return Path.of(directory, program).toString();
            }
        }
        assertThat(Boolean.getBoolean(requiredProperty))
                .as("%s is required, but not installed", program)
                .isFalse();
        System.err.println("Skipping a test, since " + program + " is not installed");
        return abort(program + " is not installed");
    }

    static int freePort() throws IOException {
        try (ServerSocket probe = new ServerSocket(NEXT_PORT.getAndIncrement(), 1, InetAddress.getLoopbackAddress())) {
            return probe.getLocalPort();
        } catch (BindException taken) {
            return freePort();
        }
    }

    /** Waits until the log has a match, which may span lines. */
    void awaitLog(String pattern) throws Exception {
        await(() -> Pattern.compile(pattern, Pattern.DOTALL)
                .matcher(Files.readString(log))
                .find());
    }

    private void await(Callable<Boolean> condition) throws Exception {
        for (int waited = 0; !condition.call(); waited += 20) {
            assertThat(process.isAlive() && waited < PATIENCE_MILLIS)
                    .as("still worth waiting for a balancer that logged:%n%s", Files.readString(log))
                    .isTrue();
            Thread.sleep(20);
        }
    }

    private static boolean accepts(int port) throws IOException {
        try {
            new Client(port).close();
            return true;
        } catch (ConnectException notYet) {
            return false;
        }
    }

    private static List<String> blocks(String language) throws IOException {
        return Pattern.compile("```" + language + "\n(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(PAGE).replace("\r\n", "\n"))
                .results()
                .map(block -> block.group(1))
                .toList();
    }

    private static Path write(Path directory, String config, Map<String, String> changes) throws IOException {
        String changed = config;
        for (Map.Entry<String, String> change : changes.entrySet()) {
            assertThat(config).containsOnlyOnce(change.getKey());
            changed = changed.replace(change.getKey(), change.getValue());
        }
        return Files.writeString(directory.resolve("balancer.conf"), changed);
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
