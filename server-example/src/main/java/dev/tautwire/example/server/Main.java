package dev.tautwire.example.server;

import dev.tautwire.netty.Transport;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The command line. */
@Command(
        name = "server-example",
        description = "A small HTTP/1.1 server on Tautwire.",
        footer = {"", Routes.INDEX},
        showDefaultValues = true,
        sortOptions = false)
@SuppressWarnings("FieldCanBeFinal") // picocli sets the fields.
public final class Main implements Callable<Integer> {
    private static final int MAX_WORKERS = 1024;

    @Spec
    private CommandSpec spec;

    @Option(names = "--host", description = "Address to listen on.")
    private String host = "127.0.0.1";

    @Option(names = "--port", description = "Port to listen on; 0 picks a free one.")
    private int port = 8080;

    @Option(names = "--workers", description = "Event loop threads.")
    private int workers = Runtime.getRuntime().availableProcessors();

    @Option(names = "--codec", paramLabel = "tautwire|netty", description = "Tautwire's codec, or Netty's own.")
    private Server.Codec codec = Server.Codec.TAUTWIRE;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    public static void main(String[] args) {
        System.exit(new CommandLine(new Main())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .execute(args));
    }

    @Override
    public Integer call() throws InterruptedException {
        requireRange("--port", port, 0, 65535);
        requireRange("--workers", workers, 1, MAX_WORKERS);
        Transport transport = Transport.best();
        try (Server server = Server.start(transport, host, port, workers, codec)) {
            System.out.printf(
                    "Listening on %s (codec %s, transport %s, scanner %s)%n",
                    server.url(), codec, transport.name(), Transport.scannerName());
            server.awaitClose();
            return 0;
        } catch (IOException e) {
            System.err.println("Cannot listen on " + host + " port " + port + ": " + e.getMessage());
            return 1;
        }
    }

    private void requireRange(String flag, int value, int min, int max) {
        if (value < min || value > max) {
            throw new ParameterException(
                    spec.commandLine(), flag + " must be from " + min + " to " + max + ", not " + value);
        }
    }
}
