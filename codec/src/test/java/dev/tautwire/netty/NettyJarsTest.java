package dev.tautwire.netty;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatException;

import dev.tautwire.handler.Http1Server;
import dev.tautwire.netty.internal.OptionalJar;
import dev.tautwire.testing.FreshLibrary;
import io.netty.channel.Channel;
import io.netty.channel.epoll.Epoll;
import io.netty.handler.codec.haproxy.HAProxyMessageDecoder;
import io.netty.handler.ssl.SslCompletionEvent;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What is said of Netty's jars. A jar of another version is played by one class under another manifest. */
class NettyJarsTest {
    private static final String OWN = Channel.class.getPackage().getImplementationVersion();
    private static final String OTHER = OWN.startsWith("4.1.") ? "4.2.7.Final" : "4.1.130.Final";

    @TempDir
    Path directory;

    private Path jar(Class<?> sample, String title, String version) throws IOException {
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
        manifest.getMainAttributes().put(Attributes.Name.IMPLEMENTATION_TITLE, title);
        manifest.getMainAttributes().put(Attributes.Name.IMPLEMENTATION_VERSION, version);
        Path jar = Files.createTempFile(directory, "netty", ".jar");
        String name = sample.getName().replace('.', '/') + ".class";
        try (var out = new JarOutputStream(Files.newOutputStream(jar), manifest);
                InputStream bytes = sample.getResourceAsStream("/" + name)) {
            out.putNextEntry(new JarEntry(name));
            bytes.transferTo(out);
        }
        return jar;
    }

    /** A package has the manifest of the first of its classes to be loaded. */
    private FreshLibrary with(Class<?> sample, String title, String version) throws Exception {
        FreshLibrary library = FreshLibrary.withNetty(jar(sample, title, version));
        library.loadClass(sample.getName());
        return library;
    }

    @ParameterizedTest
    @ValueSource(
            classes = {
                Http1ServerCodec.class,
                Http1ClientCodec.class,
                Http1RequestDecoder.class,
                Http1ResponseEncoder.class,
                Http1ResponseDecoder.class,
                Http1RequestEncoder.class,
                Http1Headers.class,
                Transport.class
            })
    void aMixIsWarnedOfOnceByWhateverIsUsedFirst(Class<?> entry) throws Exception {
        try (FreshLibrary library = with(SslCompletionEvent.class, "Netty/Handler", OTHER)) {
            Class.forName(entry.getName(), true, library);
            assertThat(library.lines()).singleElement().asString().contains("WARNING", OWN, OTHER);
            library.call(Transport.class, "nio");
            assertThat(library.lines()).hasSize(1);
        }
    }

    @Test
    void anotherPatchLevelOrAShadedJarIsNoMix() throws Exception {
        try (FreshLibrary library =
                with(SslCompletionEvent.class, "Netty/Handler", OWN.substring(0, 4) + "999.Final")) {
            library.call(Transport.class, "nio");
            assertThat(library.lines()).isEmpty();
        }
        try (FreshLibrary library = with(SslCompletionEvent.class, "An application", OTHER)) {
            library.call(Transport.class, "nio");
            assertThat(library.lines()).isEmpty();
        }
    }

    @Test
    void anEpollJarOfTheOtherSeriesCountsAsMissing() throws Exception {
        try (FreshLibrary library = with(Epoll.class, "Netty/Transport/Classes/Epoll", OTHER)) {
            assertThat(library.call(Transport.class, "best")).hasToString("nio");
            assertThat(library.lines()).hasSize(2).allMatch(line -> line.contains(OTHER));
        }
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void theChoiceOfNioIsToldOnceWithItsCause() throws Exception {
        try (FreshLibrary library = FreshLibrary.open().without(".*\\.epoll\\..*")) {
            library.call(Transport.class, "best");
            library.call(Http1Server.class, "builder");
            assertThat(library.lines())
                    .containsExactly("INFO Transport.best() chose nio because netty-transport-native-epoll is not on"
                            + " the class path");
        }
        try (FreshLibrary library = FreshLibrary.withNetty().without(".*\\.epoll\\.Native")) {
            assertThat(library.call(Transport.class, "best")).hasToString("nio");
            assertThat(library.lines()).singleElement().asString().contains("epoll is unavailable", "Native");
        }
    }

    @Test
    @EnabledOnOs(
            value = OS.LINUX,
            architectures = {"amd64", "aarch64"})
    void theChoiceOfEpollIsToldQuietly() throws Exception {
        try (FreshLibrary library = FreshLibrary.open()) {
            library.call(Transport.class, "best");
            assertThat(library.lines()).containsExactly("FINE Transport.best() chose epoll because it is available");
        }
    }

    @Test
    void anOptionalJarThatIsTooOldCountsAsMissing() throws Exception {
        try (FreshLibrary library = with(HAProxyMessageDecoder.class, "Netty/Codec/HAProxy", "4.1.99.Final")) {
            assertThatException()
                    .isThrownBy(() -> library.call(NettyJarsTest.class, "requireHaproxy"))
                    .havingCause()
                    .isInstanceOf(IllegalStateException.class)
                    .withMessage("it needs io.netty:netty-codec-haproxy 4.1.110 or later, not 4.1.99.Final");
        }
        try (FreshLibrary library = with(HAProxyMessageDecoder.class, "Netty/Codec/HAProxy", "4.1.110.Final")) {
            library.call(NettyJarsTest.class, "requireHaproxy");
        }
    }

    static void requireHaproxy() {
        OptionalJar.HAPROXY.requireFor("it");
    }
}
