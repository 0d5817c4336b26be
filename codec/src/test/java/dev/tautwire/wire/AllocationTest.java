package dev.tautwire.wire;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.head.HeadParser;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.head.RequestParser;
import dev.tautwire.wire.head.ResponseParser;
import dev.tautwire.wire.head.TransferCodings;
import dev.tautwire.wire.head.TransferCodings.Coding;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Runs in a JVM of its own, without the vector module: vectors are objects until the JIT has compiled their user. */
class AllocationTest {
    private static final int ROUNDS = 2000;

    @Test
    @Timeout(60)
    void nothingIsAllocatedInSteadyState() throws Exception {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        // Interpreted, so that escape analysis hides nothing.
        ProcessBuilder command =
                new ProcessBuilder(java, "-Xint", "-cp", System.getProperty("java.class.path"), Probe.class.getName());
        command.environment().keySet().removeAll(Set.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"));

        assertThat(Bytes.text(command.redirectErrorStream(true)
                                .start()
                                .getInputStream()
                                .readAllBytes())
                        .lines())
                .containsExactly("array 0", "direct 0", "lenient 0", "codings 0", "writer 0", "control 1");
    }

    static final class Probe {
        private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

        private Probe() {}

        public static void main(String[] args) {
            byte[] request = Bytes.of(
                    "PUT /a HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n" + "A: b\r\n".repeat(60) + "\r\n");
            byte[] response = Bytes.of("HTTP/1.1 200 OK\nA : b\n c\nContent-Length: 1, 1\n\n");
            ByteBuffer direct =
                    ByteBuffer.allocateDirect(request.length).put(request).flip();
            RequestParser requests = new RequestParser();
            ResponseParser responses = new ResponseParser();
            TransferCodings codings = new TransferCodings();
            HeadWriter writer = new HeadWriter();
            ByteBuffer target = ByteBuffer.allocate(256);
            CharSequence text = CharBuffer.wrap("/a");

            report(
                    "array",
                    () -> check(requests.parse(request, 0, 40) == HeadParser.PARTIAL
                            && requests.parse(request, 0, request.length) > 0));
            report(
                    "direct",
                    () -> check(requests.parse(direct) > 0
                            && requests.head().fields().indexOf(text) < 0));
            report("lenient", () -> check(responses.parse(response, 0, response.length) > 0));
            report("codings", () -> {
                codings.reset(requests.head().fields());
                check(codings.previous() && codings.coding() == Coding.CHUNKED && !codings.previous());
            });
            report("writer", () -> {
                writer.startRequest("GET", text, 1)
                        .field("Host", "a")
                        .requireHost()
                        .finish();
                writer.startResponse(200, text, 1)
                        .field("A", text)
                        .field("Content-Length", 12)
                        .finish();
                writer.writeTo(target.clear());
            });
            report("control", () -> check(requests.head().fields().copy().size() > 0));
        }

        /** Prints 1 if a round allocates, else 0. */
        private static void report(String name, Runnable round) {
            round.run();
            round.run();
            long before = THREADS.getCurrentThreadAllocatedBytes();
            for (int i = 0; i < ROUNDS; i++) {
                round.run();
            }
            long bytesPerRound = (THREADS.getCurrentThreadAllocatedBytes() - before) / ROUNDS;
            System.out.println(name + ' ' + Long.signum(bytesPerRound));
        }

        private static void check(boolean expected) {
            if (!expected) {
                throw new AssertionError("unexpected result");
            }
        }
    }
}
