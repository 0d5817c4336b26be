package dev.tautwire.perf.growth;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.perf.harness.Checks;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;

/** One input, served again and again on a connection in memory. It remembers its cheapest run. */
final class Probe {
    private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();
    /** Long beside a reading of the clock, and short enough that some runs go undisturbed. */
    private static final long RUN_NANOS = 2_000_000;

    private final EmbeddedChannel channel = new EmbeddedChannel(new Drain(), new Http1ServerCodec(), new Application());
    private final Use use;
    private final byte[] input;
    private final int requests;
    private final int readSize;

    private long answered;
    private long read;
    private int repeats = 1;
    private double leastNanos = Double.POSITIVE_INFINITY;

    Probe(Shape shape, int count, Use use, boolean byteByByte) {
        this.use = use;
        input = shape.input(count).getBytes(US_ASCII);
        requests = shape.requests(count);
        readSize = byteByByte ? 1 : input.length;
    }

    /** Thread CPU time for serving the input once. */
    double leastNanos() {
        return leastNanos;
    }

    void run() {
        answered = 0;
        read = 0;
        long start = THREADS.getCurrentThreadCpuTime();
        for (int i = 0; i < repeats; i++) {
            serve();
        }
        double nanos = (double) (THREADS.getCurrentThreadCpuTime() - start) / repeats;
        Checks.equal("requests answered", (long) requests * repeats, answered);
        Checks.equal("headers were read", true, read >= answered);
        leastNanos = Math.min(leastNanos, nanos);
        repeats = (int) Math.ceil(RUN_NANOS / Math.max(leastNanos, 100));
    }

    private void serve() {
        for (int offset = 0; offset < input.length; offset += readSize) {
            channel.pipeline()
                    .fireChannelRead(channel.alloc().ioBuffer(readSize).writeBytes(input, offset, readSize))
                    .fireChannelReadComplete();
        }
        channel.runPendingTasks();
        channel.checkException();
    }

    private final class Application extends SimpleChannelInboundHandler<HttpObject> {
        private HttpHeaders received = EmptyHttpHeaders.INSTANCE;

        @Override
        protected void channelRead0(ChannelHandlerContext ctx, HttpObject message) {
            if (message instanceof HttpRequest request) {
                read += use.apply(request);
                received = request.headers();
            } else if (message instanceof LastHttpContent && use == Use.ANSWER_LATER) {
                ctx.executor().execute(() -> answer(ctx));
            } else if (message instanceof LastHttpContent) {
                answer(ctx);
            }
        }

        private void answer(ChannelHandlerContext ctx) {
            answered++;
            ctx.write(
                    use == Use.SEND_REST
                            ? new DefaultFullHttpResponse(
                                    HttpVersion.HTTP_1_1,
                                    HttpResponseStatus.OK,
                                    Unpooled.EMPTY_BUFFER,
                                    received,
                                    EmptyHttpHeaders.INSTANCE)
                            : new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK));
        }
    }

    private static final class Drain extends ChannelOutboundHandlerAdapter {
        @Override
        public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
            ReferenceCountUtil.release(message);
            promise.setSuccess();
        }
    }
}
