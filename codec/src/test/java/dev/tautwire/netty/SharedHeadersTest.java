package dev.tautwire.netty;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Stock headers can be read by several threads at once, as those of a cached message are. */
class SharedHeadersTest {
    private static final int NAMES = 90;

    @AutoClose("shutdownNow")
    private final ExecutorService threads = Executors.newFixedThreadPool(2);

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void twoThreadsCanReadThemAtOnce(boolean decoded) throws Exception {
        for (int round = 0; round < 100; round++) {
            HttpHeaders headers = decoded ? decoded() : built();
            CyclicBarrier start = new CyclicBarrier(2);
            Callable<Integer> reader = () -> {
                start.await();
                return countRightValues(headers);
            };
            for (Future<Integer> count : threads.invokeAll(List.of(reader, reader))) {
                assertThat(count.get()).isEqualTo(NAMES);
            }
        }
    }

    private static int countRightValues(HttpHeaders headers) {
        int count = 0;
        for (int number = 0; number < NAMES; number++) {
            List<String> expected = List.of(Integer.toString(number));
            count += headers.getAll("name-" + number).equals(expected) ? 1 : 0;
        }
        return count;
    }

    private static HttpHeaders built() {
        HttpHeaders headers = Http1Headers.factory().newHeaders();
        for (int number = 0; number < NAMES; number++) {
            headers.add("Name-" + number, number);
        }
        return headers;
    }

    private static HttpHeaders decoded() {
        StringBuilder head = new StringBuilder("GET / HTTP/1.1\r\nHost: a\r\n");
        built().forEach(field -> head.append(field.getKey() + ": " + field.getValue() + "\r\n"));
        EmbeddedChannel channel = new EmbeddedChannel(new Http1RequestDecoder());
        channel.writeInbound(Bytes.buffer(head + "\r\n"));
        HttpRequest request = channel.readInbound();
        channel.finishAndReleaseAll();
        return request.headers();
    }
}
