package dev.tautwire.handler;

import static dev.tautwire.handler.Wire.exchange;
import static dev.tautwire.handler.Wire.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.tautwire.handler.observe.ServerHeaderHandler;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServerFeatureTest {
    @AutoClose
    private final Servers servers = new Servers();

    private final Http1ServerBuilder builder = servers.builder();
    private final List<String> calls = new CopyOnWriteArrayList<>();

    @Test
    void heavierFeaturesStartFirstAndStopLast() throws IOException {
        Http1Server server = servers.start(builder.feature(new Noting(1, calls)).feature(new Noting(2, calls)));
        assertThat(calls).containsExactly("start 2", "start 1");
        server.close();
        server.close();
        assertThat(calls).containsExactly("start 2", "start 1", "stop 1", "stop 2");
    }

    @Test
    void aFailedStartStopsWhatHadStarted() {
        builder.feature(new Noting(1, calls)).feature(new Noting(-1, calls)).feature(setup -> {
            throw new IOException("no database");
        });
        assertThatIOException().isThrownBy(builder::start).withMessage("no database");
        assertThat(calls).containsExactly("start 1", "stop 1");
    }

    @Test
    void aPortInUseStopsTheFeatures() throws IOException {
        builder.port(servers.start(builder).url().getPort()).feature(new Noting(1, calls));
        assertThatIOException().isThrownBy(builder::start).withMessageStartingWith("Cannot listen on 127.0.0.1 port");
        assertThat(calls).containsExactly("start 1", "stop 1");
    }

    @Test
    void aFeatureIsFoundByServiceLoader(@TempDir Path classPath) throws IOException {
        Path services = Files.createDirectories(classPath.resolve("META-INF/services"));
        Files.writeString(services.resolve(ServerFeature.class.getName()), Listed.class.getName());
        Thread thread = Thread.currentThread();
        ClassLoader usual = thread.getContextClassLoader();
        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {classPath.toUri().toURL()}, usual)) {
            thread.setContextClassLoader(loader);
            Http1Server server = servers.start(builder);
            assertThat(exchange(server, get("/"))).contains("server: listed");
            server.close();
        } finally {
            thread.setContextClassLoader(usual);
        }
    }

    @Test
    void metricsLastAsLongAsTheServer() throws IOException {
        MeterRegistry registry = new SimpleMeterRegistry();
        Http1Server server = servers.start(builder.feature(new MetricsFeature(registry)));
        exchange(server, get("/"));
        assertThat(registry.find("tautwire.connections.active").gauge()).isNotNull();

        server.close();

        assertThat(registry.get("tautwire.requests").timer().count()).isOne();
        assertThat(registry.find("tautwire.connections.active").gauge()).isNull();
    }

    private record Noting(int weight, List<String> calls) implements ServerFeature {
        @Override
        public void start(Setup setup) {
            calls.add("start " + weight);
        }

        @Override
        public void stop() {
            calls.add("stop " + weight);
        }
    }

    public static final class Listed implements ServerFeature {
        @Override
        public void start(Setup setup) {
            setup.addHandlers(pipeline -> pipeline.addLast(new ServerHeaderHandler("listed")));
        }
    }
}
