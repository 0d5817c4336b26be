package dev.tautwire.docs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A fenced block of Java in a page of the documentation. */
record CodeBlock(Path page, long firstLine, String code) {
    static final Path ROOT = Path.of("..");

    private static final Pattern FENCED = Pattern.compile("(?ms)^ *```java *\\R(.*?)^ *```");

    /** Every block of the README and of docs/. */
    static List<CodeBlock> all() throws IOException {
        List<CodeBlock> blocks = new ArrayList<>(in(ROOT.resolve("README.md")));
        try (Stream<Path> files = Files.list(ROOT.resolve("docs"))) {
            for (Path page : files.filter(file -> file.toString().endsWith(".md"))
                    .sorted()
                    .toList()) {
                blocks.addAll(in(page));
            }
        }
        return blocks;
    }

    static List<CodeBlock> in(Path page) throws IOException {
        String text = Files.readString(page);
        return FENCED.matcher(text)
                .results()
                .map(block -> new CodeBlock(
                        page, text.substring(0, block.start(1)).lines().count() + 1, block.group(1)))
                .toList();
    }

    @Override
    public String toString() {
        return page.getFileName() + ":" + firstLine;
    }
}
