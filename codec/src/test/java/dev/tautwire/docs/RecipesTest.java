package dev.tautwire.docs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The recipes in docs/frameworks.md are the code that runs in the hosts. */
class RecipesTest {
    private static final Path PAGE = CodeBlock.ROOT.resolve("docs/frameworks.md");
    private static final String BOOT_4_PACKAGE = "org.springframework.boot.reactor.netty";
    private static final String BOOT_3_PACKAGE = "org.springframework.boot.web.embedded.netty";

    /** These are compiled and run by .ci/frameworks. */
    static boolean needsHeavyHost(CodeBlock block) {
        return block.code().contains("import org.springframework.")
                || block.code().contains("import io.micronaut.");
    }

    @Test
    void theHeavyHostsRunTheirBlocksAsTheyAre() throws IOException {
        assertThat(CodeBlock.all())
                .filteredOn(RecipesTest::needsHeavyHost)
                .map(CodeBlock::code)
                .containsExactly(recipe("spring-boot-4"), recipe("micronaut"));
    }

    @Test
    void springBoot3DiffersInOneImport() throws IOException {
        assertThat(recipe("spring-boot-3")).isEqualTo(recipe("spring-boot-4").replace(BOOT_4_PACKAGE, BOOT_3_PACKAGE));
        assertThat(PAGE).content().contains(BOOT_3_PACKAGE);
    }

    @Test
    void theOtherRecipesAreThoseOfTheHostsTests() throws IOException {
        String tested = Files.readString(Path.of("src/test/java/dev/tautwire/hosts/Recipes.java"));
        List<String> shown = CodeBlock.in(PAGE).stream()
                .map(block -> block.code().replaceAll("(?m)^import .*", ""))
                .filter(code -> code.contains("withTautwire"))
                .toList();

        assertThat(shown).hasSize(2).allSatisfy(code -> assertThat(tested).containsIgnoringWhitespaces(code));
    }

    private static String recipe(String host) throws IOException {
        Path source = CodeBlock.ROOT.resolve(".ci/hosts/" + host + "/src/main/java/hosts/TautwireCustomizer.java");
        return Files.readString(source).replaceFirst("package hosts;\\s+", "");
    }
}
