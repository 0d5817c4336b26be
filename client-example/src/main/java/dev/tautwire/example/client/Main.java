package dev.tautwire.example.client;

import dev.tautwire.Tautwire;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/** Fetches each URL in turn. The exit status is that of the last failure. */
public final class Main {
    private Main() {}

    public static void main(String[] args) throws InterruptedException {
        System.exit(run(Console.ofProcess(), args));
    }

    static int run(Console console, String... args) throws InterruptedException {
        Options options = new Options();
        CommandLine parser = new CommandLine(options)
                .setExpandAtFiles(false)
                .setOverwrittenOptionsAllowed(true)
                .setAllowOptionsAsOptionParameters(true);
        try {
            parser.parseArgs(args);
            PrintStream out = new PrintStream(console.out(), true, StandardCharsets.UTF_8);
            if (options.help) {
                parser.usage(out);
                return 0;
            }
            if (options.version) {
                out.println("Tautwire " + Tautwire.version());
                return 0;
            }
            options.validate();
            return fetchAll(options, console);
        } catch (ParameterException e) {
            return new Failure(Failure.USAGE, e.getMessage() + "; try --help").report(console);
        } catch (Failure failure) {
            return failure.report(console);
        }
    }

    private static int fetchAll(Options options, Console console) throws Failure, InterruptedException {
        Requests requests = new Requests(options, console);
        int status = 0;
        try (Connections connections = new Connections(options)) {
            for (int index = 0; index < options.urls.size(); index++) {
                try (Output output = new Output(options, options.outputFor(index), console)) {
                    new Transfer(requests.forUrl(index), output, new Deadline(options.maxTime)).run(connections);
                } catch (Failure failure) {
                    status = failure.report(console);
                }
            }
        }
        return status;
    }
}
