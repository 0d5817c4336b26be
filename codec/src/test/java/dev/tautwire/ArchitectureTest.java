package dev.tautwire;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ArchitectureTest {
    /** Each may use only those before it. A sub-package belongs to its parent. */
    private static final List<String> LAYERS = List.of("scan", "wire", "connection", "netty", "handler", "route");

    private static final JavaClasses MAIN = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.tautwire");

    static IntStream boundaries() {
        return IntStream.range(1, LAYERS.size());
    }

    @ParameterizedTest
    @MethodSource("boundaries")
    void noLayerUsesALaterOne(int boundary) {
        noClasses()
                .that()
                .resideInAnyPackage(layers(0, boundary))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(layers(boundary, LAYERS.size()))
                .check(MAIN);
    }

    @Test
    void everySubPackageIsInALayer() {
        classes()
                .that()
                .resideOutsideOfPackage("dev.tautwire")
                .should()
                .resideInAnyPackage(layers(0, LAYERS.size()))
                .check(MAIN);
    }

    @Test
    void theCoreIsFreeOfNetty() {
        noClasses()
                .that()
                .resideInAnyPackage(layers(0, LAYERS.indexOf("netty")))
                .should()
                .dependOnClassesThat()
                .resideInAPackage("io.netty..")
                .check(MAIN);
    }

    /** Input and output report to the state. Neither knows the other, nor what drives them. */
    @ParameterizedTest
    @CsvSource({
        "ServerInput|RequestDecoder, ServerOutput|ServerDriver|ServerConnection",
        "ServerOutput|ChannelCloser, ServerInput|ServerDriver|ServerConnection",
        "ServerDriver, ServerConnection"
    })
    void thePartsOfAServerConnectionDoNotCallEachOtherInCircles(String callers, String forbidden) {
        noClasses()
                .that()
                .haveNameMatching(".*\\.(" + callers + ")")
                .should()
                .dependOnClassesThat()
                .haveNameMatching(".*\\.(" + forbidden + ")")
                .check(MAIN);
    }

    @Test
    void nothingUsesUnsafeOrOtherJdkInternals() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("sun..", "jdk.internal..")
                .check(MAIN);
    }

    @ParameterizedTest
    @CsvSource({
        "io.micrometer.., .*(Micrometer|Metrics).*",
        "com.github.luben.., .*ZstdFrameEncoder.*",
        "io.netty.handler.codec.haproxy.., .*(ProxyProtocolHandler|ProxyHeaderDecoder).*"
    })
    void onlyTheClassThatNeedsAnOptionalDependencyLinksToIt(String dependency, String user) {
        noClasses()
                .that()
                .haveNameNotMatching(user)
                .should()
                .dependOnClassesThat()
                .resideInAPackage(dependency)
                .check(MAIN);
    }

    @Test
    void theModuleExportsExactlyThePublicPackages() throws IOException {
        assertThat(Files.readAllLines(Path.of("src/main/java/module-info.java")))
                .filteredOn(line -> line.contains("exports "))
                .map(line -> line.replaceAll("exports|[ ;]", ""))
                .hasSameElementsAs(MAIN.stream()
                        .map(JavaClass::getPackageName)
                        .filter(name -> !name.matches(".*\\.(internal|scan)(\\..*)?"))
                        .toList());
    }

    private static String[] layers(int from, int to) {
        return LAYERS.subList(from, to).stream()
                .map(layer -> "dev.tautwire." + layer + "..")
                .toArray(String[]::new);
    }
}
