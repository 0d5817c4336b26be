package dev.tautwire;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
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

    private static final String NETTY = "dev.tautwire.netty.";

    /** The same for the classes of {@code netty}. Each belongs to the first layer that its name matches. */
    private static final List<String> NETTY_LAYERS = List.of(
            "RefusalEvent|ViolationReport|InvalidResponseEvent|EventConstructors|ConnectionPhase|Http1Headers|internal\\.((channel|headers)\\.)?[^.]+",
            "internal\\.(encode|decode|report)\\..+",
            "internal\\.(server|client)\\..+",
            "(stream\\.)?[^.]+",
            "internal\\.install\\..+");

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

    /** Only the public {@code install} methods, and the call that adds a tracing agent's stand-in, reach upwards. */
    @Test
    void insideNettyNoLayerUsesALaterOne() {
        List<JavaClass> netty =
                MAIN.stream().filter(type -> nettyLayer(type) >= 0).toList();

        assertThat(netty.stream().flatMap(type -> type.getDirectDependenciesFromSelf().stream()))
                .filteredOn(use -> nettyLayer(use.getTargetClass()) > nettyLayer(use.getOriginClass()))
                .map(use ->
                        use.getDescription().replaceAll("\\(.*?\\)|([a-z0-9]+\\.)+(?=[A-Z])|[<>]|[Mm]ethod | in ", ""))
                .containsExactlyInAnyOrder(
                        "Http1ServerCodec.install calls Installation.onServer",
                        "Http1ServerCodec.install calls Installation.onServer",
                        "Http1ServerCodec.handlerAdded calls StandIn.addIfTraced",
                        "Http1ClientCodec.install calls Installation.onClient",
                        "Http1ClientCodec.install calls Installation.onClient",
                        "Http1ClientCodec.handlerAdded calls StandIn.addIfTraced");
    }

    @Test
    void theInternalPackagesOfNettyFormNoCircle() {
        slices().matching("dev.tautwire.netty.internal.(*)..")
                .should()
                .beFreeOfCycles()
                .check(MAIN);
    }

    @Test
    void serverAndClientKnowNothingOfEachOther() {
        slices().matching("dev.tautwire.netty.internal.(server|client)..")
                .should()
                .notDependOnEachOther()
                .check(MAIN);
    }

    /** Negative outside the package. */
    private static int nettyLayer(JavaClass type) {
        String name = type.getBaseComponentType().getName().replaceAll("\\$.*", "");
        if (!name.startsWith(NETTY)) {
            return -1;
        }
        return IntStream.range(0, NETTY_LAYERS.size())
                .filter(layer -> name.substring(NETTY.length()).matches(NETTY_LAYERS.get(layer)))
                .findFirst()
                .orElseThrow(() -> new AssertionError(name + " is in no layer"));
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
        assertThat(Files.readAllLines(Path.of("src/main/module/module-info.java")))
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
