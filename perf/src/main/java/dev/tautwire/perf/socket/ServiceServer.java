package dev.tautwire.perf.socket;

import dev.tautwire.handler.Http1Server;
import dev.tautwire.handler.observe.AccessLog;
import dev.tautwire.netty.Transport;
import dev.tautwire.perf.harness.BodySender;
import dev.tautwire.perf.harness.Contender;
import dev.tautwire.perf.harness.Receiver;
import dev.tautwire.perf.harness.ServiceHandler;
import dev.tautwire.route.Router;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPipeline;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.util.function.Consumer;

/** Runs the service on one event loop. Prints its port, and stops when its input closes: it cannot outlive a run. */
public final class ServiceServer {
    static final String SCANNER_IS_RIGHT = "the scanner is right";

    private ServiceServer() {}

    /** Takes the two parts of a {@link Setup}. */
    public static void main(String[] args) throws IOException {
        Contender contender = Contender.valueOf(args[0]);
        ServiceHandler service = new ServiceHandler(contender.isTautwire(), new Keeper());
        System.out.println(start(contender, Setup.Application.valueOf(args[1]), service));
        try {
            // Only when asked, since the check loads classes that a cold start must pay for.
            while (System.in.read() >= 0) {
                contender.checkScanner();
                System.out.println(SCANNER_IS_RIGHT);
            }
        } catch (IllegalStateException wrongScanner) {
            System.err.println(wrongScanner.getMessage());
            System.exit(1);
        }
        System.exit(0);
    }

    private static int start(Contender contender, Setup.Application application, ServiceHandler service)
            throws IOException {
        return switch (application) {
            case SERVICE -> startBare(contender, service);
            case STOCK_HEADERS ->
                listen(pipeline -> pipeline.addLast(contender.serverCodec(), new ServiceHandler(false, new Keeper())));
            case BUILT -> startBuilt(service);
            case EVENTS -> {
                BodySender events = BodySender.ofEvents();
                yield listen(
                        pipeline -> pipeline.addLast(contender.serverCodec(), new Receiver(service::read, events)));
            }
        };
    }

    private static int startBare(Contender contender, ServiceHandler service) throws IOException {
        return switch (contender) {
            case ACTIVEJ -> OtherServers.activeJ(service);
            case VERTX -> OtherServers.vertx(service);
            case LIMIT -> listen(pipeline -> pipeline.addLast(new LimitHandler()));
            default ->
                listen(pipeline -> pipeline.addLast(
                        contender.serverCodec(), new ServiceHandler(contender.isTautwire(), new Keeper())));
        };
    }

    private static int startBuilt(ServiceHandler service) throws IOException {
        Router router = Router.builder()
                .fallback(call -> {
                    service.read(call.request());
                    call.send(service.response());
                })
                .build();
        return Http1Server.builder()
                .port(0)
                .workers(1)
                .accessLog(AccessLog.Format.JSON, OutputStream.nullOutputStream())
                .application(pipeline -> pipeline.addLast(router.newHandler()))
                .start()
                .url()
                .getPort();
    }

    private static int listen(Consumer<ChannelPipeline> handlers) {
        Transport transport = Transport.best();
        Channel server = transport
                .serverBootstrap(transport.newEventLoopGroup(1))
                .childHandler(new ChannelInitializer<Channel>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        handlers.accept(channel.pipeline());
                        channel.pipeline().addLast(new DepartureHandler());
                    }
                })
                .childOption(ChannelOption.ALLOW_HALF_CLOSURE, false)
                .bind(NetUtil.LOCALHOST4, 0)
                .syncUninterruptibly()
                .channel();
        return ((InetSocketAddress) server.localAddress()).getPort();
    }

    /** Holds on to the last few values, so that the JIT cannot skip making them. */
    private static final class Keeper implements Consumer<Object> {
        private final Object[] values = new Object[4];
        private int next;

        @Override
        public void accept(Object value) {
            values[next++ & (values.length - 1)] = value;
        }
    }

    /** wrk resets its connections when its time is up, which is not worth a stack trace. */
    private static final class DepartureHandler extends ChannelInboundHandlerAdapter {
        @Override
        public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
            if (!(cause instanceof IOException)) {
                ctx.fireExceptionCaught(cause);
            }
            ctx.close();
        }
    }
}
