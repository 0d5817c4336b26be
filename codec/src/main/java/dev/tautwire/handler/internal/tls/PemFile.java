package dev.tautwire.handler.internal.tls;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The blocks of a PEM file. Text around the blocks and white space within them are ignored. RFC 7468 section 2. */
record PemFile(Path path, List<Block> blocks) {
    private static final int MAX_SIZE = 1 << 20;
    private static final Pattern BOUNDARY = Pattern.compile("-----(BEGIN|END) ([A-Z0-9 ]{1,40})-----");

    record Block(String label, String text) {
        /** Throws {@link IllegalArgumentException} if the text is not Base64. */
        byte[] decode() {
            return Base64.getDecoder().decode(text.replaceAll("\\s", ""));
        }
    }

    static PemFile read(Path path) throws IOException {
        String text = text(path);
        List<Block> blocks = new ArrayList<>();
        Matcher boundary = BOUNDARY.matcher(text);
        while (boundary.find()) {
            String label = boundary.group(2);
            int start = boundary.end();
            // A chain that was cut short must not be served as if it were whole.
            if (boundary.group(1).equals("END")) {
                throw refusal(path, "has an END " + label + " line without its BEGIN line", null);
            }
            if (!boundary.find() || !boundary.group().equals("-----END " + label + "-----")) {
                throw refusal(path, "has a BEGIN " + label + " line without its END line", null);
            }
            blocks.add(new Block(label, text.substring(start, boundary.start())));
        }
        if (blocks.isEmpty()) {
            throw refusal(path, text.isBlank() ? "is empty" : "is not PEM: it has no -----BEGIN line", null);
        }
        return new PemFile(path, blocks);
    }

    /** The blocks whose label ends with {@code kind}. There is at least one. */
    List<Block> require(String kind) throws IOException {
        List<Block> found =
                blocks.stream().filter(block -> block.label().endsWith(kind)).toList();
        if (found.isEmpty()) {
            String others = blocks.stream().map(Block::label).distinct().collect(Collectors.joining(" and "));
            throw refusal(path, "has no " + kind + ", only " + others, null);
        }
        return found;
    }

    static IOException refusal(Path path, String problem, @Nullable Throwable cause) {
        return new IOException("Cannot serve TLS: " + path + " " + problem, cause);
    }

    private static String text(Path path) throws IOException {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(path)) {
            bytes = in.readNBytes(MAX_SIZE + 1);
        } catch (NoSuchFileException missing) {
            throw refusal(path, "is missing", missing);
        } catch (AccessDeniedException denied) {
            throw refusal(path, "cannot be read: permission denied", denied);
        } catch (IOException failure) {
            throw refusal(path, "cannot be read: " + failure.getMessage(), failure);
        }
        if (bytes.length > MAX_SIZE) {
            throw refusal(path, "is larger than 1 MiB", null);
        }
        // Windows PowerShell redirects output to files in UTF-16, with a byte order mark.
        String text = new String(bytes, ISO_8859_1);
        return text.startsWith("\u00ff\u00fe") || text.startsWith("\u00fe\u00ff") ? new String(bytes, UTF_16) : text;
    }
}
