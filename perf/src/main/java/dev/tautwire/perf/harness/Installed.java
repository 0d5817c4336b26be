package dev.tautwire.perf.harness;

import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.perf.workload.Message;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpServerCodec;
import java.util.List;
import java.util.function.Consumer;

/** The service in a framework's pipeline: the stock codec and ten more handlers, to which Tautwire comes by install. */
abstract class Installed extends Operation {
    private static final int HANDLERS = 10;

    private final Contender contender;
    final ServiceHandler service;

    private Installed(List<Message> requests, Contender contender, Consumer<Object> blackhole) {
        super(requests);
        this.contender = contender;
        service = new ServiceHandler(false, blackhole);
    }

    final Rig connect(Consumer<ChannelHandlerContext> answer) {
        Rig rig = Rig.buffered(new HttpServerCodec());
        ChannelPipeline pipeline = rig.channel().pipeline();
        for (int position = 0; position < HANDLERS; position++) {
            pipeline.addLast("framework" + position, bystander(position));
        }
        pipeline.addLast(new Receiver(service::read, answer));
        if (contender.isTautwire()) {
            Http1ServerCodec.install(pipeline, Http1Config.stockCompatible());
        }
        return rig;
    }

    final void checkCodec(Rig rig) {
        boolean installed = rig.channel().pipeline().get(Http1ServerCodec.class) != null;
        Checks.equal("presence of Tautwire's codec", contender.isTautwire(), installed);
    }

    /** Of three classes, since the JIT would inline calls to one or two, which it cannot in a real pipeline. */
    private static ChannelHandler bystander(int position) {
        return switch (position % 3) {
            case 0 -> new Bystander();
            case 1 -> new Bystander() {};
            default -> new Bystander() {};
        };
    }

    private static class Bystander extends ChannelDuplexHandler {
        // Netty skips a handler that inherits these methods.
        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            ctx.fireChannelRead(message);
        }

        @Override
        public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
            ctx.write(message, promise);
        }
    }

    /** All requests come on one connection. */
    static final class Persistent extends Installed {
        private final Rig rig;

        Persistent(List<Message> requests, Contender contender, Consumer<Object> blackhole) {
            super(requests, contender, blackhole);
            rig = connect(service::respond);
        }

        @Override
        void run(int index) {
            rig.receive(reads(index));
        }

        @Override
        void runAndCheck(int index, Message request) {
            checkCodec(rig);
            ServiceHandler.check(rig.outputOf(() -> run(index)));
        }

        @Override
        public void close() {
            rig.close();
        }
    }

    /** Each request comes as HTTP/1.0 on a connection of its own, as from a proxy that keeps none alive. */
    static final class OneShot extends Installed {
        OneShot(List<Message> requests, Contender contender, Consumer<Object> blackhole) {
            super(requests.stream().map(OneShot::closing).toList(), contender, blackhole);
        }

        private static Message closing(Message request) {
            return Message.whole(request.text()
                    .replace(" HTTP/1.1\r\n", " HTTP/1.0\r\n")
                    .replace("Connection: keep-alive", "Connection: close"));
        }

        private void respondAndClose(ChannelHandlerContext ctx) {
            service.respond(ctx).addListener(ChannelFutureListener.CLOSE);
        }

        @Override
        void run(int index) {
            connect(this::respondAndClose).receive(reads(index));
        }

        @Override
        void runAndCheck(int index, Message request) {
            Rig rig = connect(this::respondAndClose);
            checkCodec(rig);
            ServiceHandler.check(rig.lastOutputOf(() -> rig.receive(reads(index))));
        }
    }
}
