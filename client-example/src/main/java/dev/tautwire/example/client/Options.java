package dev.tautwire.example.client;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The command line, in curl's spelling. */
@Command(name = "client-example", description = "A small HTTP/1.1 client on Tautwire.", sortOptions = false)
final class Options {
    /** In place of a file's name: standard input or output. */
    static final String STANDARD = "-";

    @Parameters(arity = "1..*", paramLabel = "URL", description = "http or https. One host's URLs share a connection.")
    List<String> urls = new ArrayList<>();

    @Option(
            names = {"-X", "--request"},
            paramLabel = "METHOD",
            description = "The method, if not GET, POST or PUT.")
    @Nullable
    String method;

    @Option(
            names = {"-H", "--header"},
            paramLabel = "FIELD",
            description = "'Name: value' sets a field, 'Name:' removes it, 'Name;' sends it empty.")
    List<String> headers = new ArrayList<>();

    @Option(
            names = {"-d", "--data"},
            paramLabel = "DATA",
            description = "POST form data; several are joined by &. @FILE or @- reads it, less line ends.")
    List<String> data = new ArrayList<>();

    @Option(
            names = {"-T", "--upload-file"},
            paramLabel = "FILE",
            description = "PUT a file, or - for standard input. One for each URL.")
    List<String> uploads = new ArrayList<>();

    @Option(
            names = {"-i", "--include"},
            description = "Write the response's head and trailers too.")
    boolean include;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Write to a file. One for each URL.")
    List<String> outputs = new ArrayList<>();

    @Option(
            names = {"-v", "--verbose"},
            description = "Show connections and heads on standard error.")
    boolean verbose;

    @Option(names = "--compressed", description = "Ask for gzip or deflate, and decompress it.")
    boolean compressed;

    @Option(
            names = "--unix-socket",
            paramLabel = "PATH",
            description = "Connect to this socket, not to the URL's host.")
    @Nullable
    Path unixSocket;

    @Option(
            names = {"-m", "--max-time"},
            paramLabel = "TIME",
            converter = Seconds.class,
            description = "Time limit for each URL, in seconds or as 500ms, 30s, 5m or 1h; 0 is none.")
    double maxTime;

    @Option(names = "--cacert", paramLabel = "FILE", description = "Trust these PEM certificates, not the JDK's.")
    @Nullable
    Path cacert;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    @Option(
            names = {"-V", "--version"},
            versionHelp = true,
            description = "Show the version.")
    boolean version;

    void validate() throws Failure {
        if (!data.isEmpty() && !uploads.isEmpty()) {
            throw new Failure(Failure.USAGE, "-d and -T cannot be used together");
        }
        if (outputs.size() > urls.size() || uploads.size() > urls.size()) {
            throw new Failure(Failure.USAGE, "Each -o and -T needs a URL of its own");
        }
        if (maxTime < 0 || Double.isNaN(maxTime)) {
            throw new Failure(Failure.USAGE, "--max-time must be 0 or more, not " + maxTime);
        }
    }

    String outputFor(int url) {
        return url < outputs.size() ? outputs.get(url) : STANDARD;
    }
}
