package dev.tautwire.example.server;

import dev.tautwire.handler.Http1ServerBuilder;
import java.io.IOException;
import java.util.stream.Stream;

/** The example in this JVM, where leaks are detected. */
final class Example {
    private Example() {}

    /** On a free port and one event loop, without a log and quick to stop, unless the flags say otherwise. */
    static Http1ServerBuilder builder(String... flags) throws IOException {
        Main main = new Main();
        Stream<String> quiet = Stream.of("--port=0", "--workers=1", "--log-format=none", "--shutdown-timeout=0");
        main.commandLine()
                .setOverwrittenOptionsAllowed(true)
                .parseArgs(Stream.concat(quiet, Stream.of(flags)).toArray(String[]::new));
        return main.builder();
    }
}
