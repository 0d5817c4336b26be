package dev.tautwire.example.client;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** The standard streams. */
record Console(InputStream in, OutputStream out, PrintStream err, boolean errIsTerminal) {
    static Console ofProcess() {
        // System.out would hide a full disk or a closed pipe.
        return new Console(System.in, new FileOutputStream(FileDescriptor.out), System.err, detectTerminal());
    }

    /** Java knows only whether input and output both are a terminal, so ask Linux first. */
    @SuppressWarnings("SystemConsoleNull")
    private static boolean detectTerminal() {
        try {
            return Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString().matches("/dev/(pts/|tty).*");
        } catch (IOException notLinux) {
            return System.console() != null;
        }
    }
}
