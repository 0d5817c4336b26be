package dev.tautwire;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.DecoderResult;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.util.AsciiString;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever an IDE offers from an exported package is API. */
class ExportedApiTest {
    private static final Pattern INTERNAL = Pattern.compile("dev.tautwire.([a-z./]*internal|scan)\\b");

    @Test
    void noSourceDisownsAMember() throws IOException {
        List<Path> exported;
        try (Stream<Path> files = Files.walk(Path.of("src/main/java"))) {
            exported = files.filter(Files::isRegularFile)
                    .filter(file -> !INTERNAL.matcher(file.toString().replace('\\', '/'))
                            .find())
                    .toList();
        }
        assertThat(exported).isNotEmpty().filteredOn(ExportedApiTest::disowns).isEmpty();
    }

    @Test
    void noSignatureNamesAnInternalType() {
        List<String> signatures = new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests()).importPackages("dev.tautwire").stream()
                        .filter(type -> !INTERNAL.matcher(type.getName()).find() && isVisible(type))
                        .flatMap(type -> signatures(type.reflect()))
                        .toList();
        assertThat(signatures).isNotEmpty().filteredOn(INTERNAL.asPredicate()).isEmpty();
    }

    /** In a fresh class loader, where nothing has made the exported classes register. */
    @ParameterizedTest
    @ValueSource(strings = {"wire.internal.HeadAccess", "wire.internal.BodyAccess", "netty.internal.ServerEvents"})
    void anAccessorMayBeTheFirstClassUsed(String name) throws Exception {
        URL[] path = Stream.of(Tautwire.class, HttpRequest.class, ByteBuf.class, AsciiString.class, DecoderResult.class)
                .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
                .toArray(URL[]::new);
        try (URLClassLoader fresh = new URLClassLoader(path, ClassLoader.getPlatformClassLoader())) {
            Class<?> accessor = fresh.loadClass("dev.tautwire." + name);
            assertThat(accessor.getMethod("get").invoke(null)).isInstanceOf(accessor);
        }
    }

    private static boolean disowns(Path source) {
        try {
            return Files.readString(source).contains("Not API");
        } catch (IOException unreadable) {
            throw new AssertionError(unreadable);
        }
    }

    private static boolean isVisible(JavaClass type) {
        return type.getModifiers().contains(JavaModifier.PUBLIC)
                && type.getEnclosingClass().map(ExportedApiTest::isVisible).orElse(true);
    }

    /** Inherited members too, whose signatures name the class that declares them. */
    private static Stream<String> signatures(Class<?> type) {
        return Stream.of(
                        Stream.of(type.getConstructors()).map(Constructor::toGenericString),
                        Stream.of(type.getMethods()).map(Method::toGenericString),
                        Stream.of(type.getFields()).map(Field::toGenericString),
                        Stream.concat(
                                        Stream.ofNullable(type.getGenericSuperclass()),
                                        Stream.of(type.getGenericInterfaces()))
                                .map(Type::getTypeName)
                                .map(parent -> type.getName() + " extends " + parent))
                .flatMap(part -> part);
    }
}
