package dev.tautwire.handler.compress;

import static io.netty.handler.codec.http.HttpHeaderNames.ACCEPT_ENCODING;
import static io.netty.handler.codec.http.HttpHeaderNames.CONTENT_ENCODING;
import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.FreshLibrary;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CodingTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            gzip, deflate, br, zstd     | ZSTD
            gzip, br                    | GZIP
            X-GZIP                      | GZIP
            *                           | GZIP
            *, zstd                     | ZSTD
            *, zstd;q=0                 | GZIP
            zstd;q=0.5, gzip ; Q=0.501  | GZIP
            zstd;q=1.000, gzip          | ZSTD
            gzip;q=0.5, identity;q=0.5  | GZIP
            gzip;q=0.001                | GZIP
            *;q=0, gzip                 | GZIP
            ,,gzip,                     | GZIP
            gzip;q=0.5, identity        |
            gzip;q=0.000                |
            *;q=0                       |
            gzip;q=NaN, zstd;q=2        |
            gzip;                       |
            notgzip, br                 |
            ''                          |
            """)
    void followsTheWeights(String acceptEncoding, Coding expected) {
        assertThat(Coding.negotiate(acceptEncoding)).isEqualTo(expected);
    }

    @Test
    void fallsBackToGzipWithoutZstdJni() throws Exception {
        List<URL> classPath = new ArrayList<>();
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            if (!entry.contains("zstd-jni")) {
                classPath.add(Path.of(entry).toUri().toURL());
            }
        }
        try (var loader = new URLClassLoader(classPath.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
            var exchange = (Supplier<?>)
                    loader.loadClass(Exchange.class.getName()).getConstructor().newInstance();
            assertThat(exchange.get()).isEqualTo("gzip");
        }
        assertThat(new Exchange().get()).isEqualTo("zstd");
    }

    @Test
    void fallsBackToGzipWithAZstdJniThatIsTooOld() throws Exception {
        try (FreshLibrary library = FreshLibrary.open().without(".*\\.RecyclingBufferPool")) {
            var exchange = (Supplier<?>)
                    library.loadClass(Exchange.class.getName()).getConstructor().newInstance();
            assertThat(exchange.get()).isEqualTo("gzip");
        }
    }

    /** Yields the coding that a client which takes both is sent. */
    public static final class Exchange implements Supplier<String> {
        @Override
        public String get() {
            EmbeddedChannel channel = new EmbeddedChannel(new ResponseCompressor());
            channel.config().setAllocator(new UnpooledByteBufAllocator(false, true));
            HttpRequest request = new DefaultHttpRequest(HTTP_1_1, HttpMethod.GET, "/");
            request.headers().set(ACCEPT_ENCODING, "zstd, gzip");
            channel.writeInbound(request);
            channel.writeOutbound(new DefaultFullHttpResponse(HTTP_1_1, OK, Unpooled.wrappedBuffer(new byte[500])));
            FullHttpResponse response = channel.readOutbound();
            response.release();
            channel.finishAndReleaseAll();
            return response.headers().get(CONTENT_ENCODING);
        }
    }
}
