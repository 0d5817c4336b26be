package dev.tautwire.example.server;

import dev.tautwire.Tautwire;
import dev.tautwire.handler.Http1Server;
import dev.tautwire.handler.Http1ServerBuilder;
import dev.tautwire.handler.MetricsFeature;
import dev.tautwire.netty.Transport;
import dev.tautwire.route.Router;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Starts the server, and runs until SIGTERM or SIGINT. */
@Command(
        name = "server-example",
        description = {"A small HTTP/1.1 server on Tautwire.", Units.HELP},
        footer = {"", Routes.INDEX},
        abbreviateSynopsis = true,
        showDefaultValues = true,
        sortOptions = false,
        usageHelpWidth = 110)
public final class Main implements Callable<Integer> {
    @Mixin
    @SuppressWarnings("FieldCanBeFinal") // picocli sets it.
    private Flags flags = new Flags();

    public static void main(String[] args) {
        System.exit(new Main().commandLine().execute(args));
    }

    CommandLine commandLine() {
        CommandLine parser = new CommandLine(this).setCaseInsensitiveEnumValuesAllowed(true);
        parser.getCommandSpec().version("Tautwire " + Tautwire.version());
        return parser;
    }

    Http1ServerBuilder builder() throws IOException {
        PrometheusMeterRegistry metrics = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
        Router router = Routes.router(metrics);
        return flags.applyTo(Http1Server.builder())
                .feature(new MetricsFeature(metrics))
                .application(pipeline -> pipeline.addLast(router.newHandler()));
    }

    @Override
    public Integer call() throws InterruptedException {
        try {
            // Made before the server reads the files, so that no change is missed.
            CertificateWatch certificates = flags.tlsCert == null || flags.tlsKey == null
                    ? null
                    : new CertificateWatch(flags.tlsCert, flags.tlsKey);
            Http1Server server = builder().start();
            server.closeOnShutdown();
            System.out.printf(
                    "Listening on %s (codec %s, transport %s, scanner %s)%n",
                    server.url(), flags.codecName(), Transport.best().name(), Transport.scannerName());
            server.healthUrl().ifPresent(url -> System.out.println("Health port: " + url));
            if (certificates != null) {
                certificates.watchUntilClosed(server);
            }
            server.whenClosed().join();
            return 0;
        } catch (IOException | IllegalStateException cannotStart) {
            System.err.println(cannotStart.getMessage());
            return 1;
        }
    }
}
