package dev.tautwire.docs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DocumentationTest {
    @AutoClose
    private static BlockCompiler compiler;

    @BeforeAll
    static void createCompiler() throws IOException {
        compiler = new BlockCompiler();
    }

    /** {@link RecipesTest} covers the others. */
    static Stream<CodeBlock> blocksOnTheClassPath() throws IOException {
        return CodeBlock.all().stream().filter(block -> !RecipesTest.needsHeavyHost(block));
    }

    @ParameterizedTest
    @MethodSource("blocksOnTheClassPath")
    void everyBlockCompiles(CodeBlock block) throws IOException {
        assertThat(compiler.errors(block))
                .as(
                        "%s must be statements, or classes and methods, after any imports. It may use:%n%s",
                        block, BlockCompiler.VARIABLES)
                .isEmpty();
    }

    @Test
    void aMistakeIsReportedAtItsLine(@TempDir Path directory) throws IOException {
        Path page = Files.writeString(directory.resolve("page.md"), """
                Text.

                ```java
                import java.util.zip.CRC32;
                pipeline.addNowhere(new CRC32());
                ```
                """);

        assertThat(compiler.errors(CodeBlock.in(page).get(0)))
                .singleElement()
                .asString()
                .startsWith("page.md:5: ")
                .contains("addNowhere");
    }
}
