package dev.tautwire.perf.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tautwire.perf.workload.Body;
import dev.tautwire.perf.workload.Message;
import dev.tautwire.perf.workload.Workload;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpVersion;
import java.util.function.Consumer;

/** One exchange with a {@link Body} of many pieces. Each subclass moves it in one direction. */
abstract class Transfer extends Operation {
    private static final String RESPONSE_HEAD = "HTTP/1.1 200 OK\r\nContent-Type: application/octet-stream\r\n";

    final Body body;
    final Rig rig;

    private Transfer(Workload workload, ChannelHandler codec) {
        super(workload.messages());
        body = workload.body();
        rig = Rig.buffered(codec);
    }

    final void checkResponse(int index) {
        Checks.equal("delivery of the body", true, body.isCarriedBy(rig.outputOf(() -> run(index))));
    }

    @Override
    public void close() {
        rig.close();
    }

    /** A server writes the body. */
    static final class Download extends Transfer {
        private final ByteBuf whole;

        Download(Workload workload, ChannelHandler codec, Consumer<Object> blackhole) {
            super(workload, codec);
            whole = Unpooled.directBuffer().writeBytes(body.text().getBytes(ISO_8859_1));
            BodySender sender = workload == Workload.EVENTS ? BodySender.ofEvents() : BodySender.ofSlices(body, whole);
            rig.channel().pipeline().addLast(new Receiver(new ServiceHandler(false, blackhole)::read, sender));
        }

        @Override
        void run(int index) {
            rig.receive(reads(index));
        }

        @Override
        void runAndCheck(int index, Message request) {
            checkResponse(index);
        }

        @Override
        public void close() {
            super.close();
            whole.release();
        }
    }

    /** A server reads the body, and gives the service's response. */
    static final class Upload extends Transfer {
        private final byte[][] request;
        private final Receiver receiver;

        Upload(Workload workload, ChannelHandler codec, Consumer<Object> blackhole) {
            super(workload, codec);
            request = body.inFullReads("POST /uploads HTTP/1.1\r\nHost: shop.example.com\r\n");
            ServiceHandler service = new ServiceHandler(false, blackhole);
            receiver = new Receiver(service::read, service::respond);
            rig.channel().pipeline().addLast(receiver);
        }

        @Override
        void run(int index) {
            rig.receive(request);
        }

        @Override
        void runAndCheck(int index, Message unused) {
            ServiceHandler.check(rig.outputOf(() -> receiver.checkContent(body.text(), () -> run(index))));
        }
    }

    /** A client asks for the body, and gets one piece a read. */
    static final class Subscription extends Transfer {
        private final byte[][] response;
        private final Receiver receiver;
        private int ends;

        Subscription(Workload workload, ChannelHandler codec) {
            super(workload, codec);
            response = body.inReadsOf(1, RESPONSE_HEAD);
            receiver = new Receiver(request -> {}, ctx -> ends++);
            rig.channel().pipeline().addLast(receiver);
        }

        @Override
        void run(int index) {
            FullHttpRequest request = new DefaultFullHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.GET, "/events");
            request.headers().set(HttpHeaderNames.HOST, "shop.example.com");
            rig.send(request);
            rig.receive(response);
        }

        @Override
        void runAndCheck(int index, Message unused) {
            ends = 0;
            receiver.checkContent(body.text(), () -> run(index));
            Checks.equal("number of responses", 1, ends);
        }
    }

    /** A proxy reads the body from its origin and writes it to its client, with a flush for each read. */
    static final class Relay extends Transfer {
        private final byte[][] response;
        private final Rig origin;

        Relay(Workload workload, ChannelHandler serverCodec, ChannelHandler clientCodec) {
            super(workload, serverCodec);
            response = workload == Workload.EVENTS
                    ? body.inReadsOf(BodySender.EVENTS_PER_BURST, RESPONSE_HEAD)
                    : body.inFullReads(RESPONSE_HEAD);
            origin = Rig.buffered(clientCodec, new Forwarder(rig.channel()));
            rig.channel().pipeline().addLast(new Forwarder(origin.channel()));
        }

        @Override
        void run(int index) {
            rig.receive(reads(index));
            origin.receive(response);
        }

        @Override
        void runAndCheck(int index, Message request) {
            Hop.checkForwarded(request, origin.outputOf(() -> checkResponse(index)));
        }

        @Override
        public void close() {
            super.close();
            origin.close();
        }
    }

    /** Edits heads as a {@link Hop} does. It tests for classes, for the reason that {@link Receiver} gives. */
    private static final class Forwarder extends ChannelInboundHandlerAdapter {
        private final Channel destination;

        Forwarder(Channel destination) {
            this.destination = destination;
        }

        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            if (message instanceof DefaultHttpRequest request) {
                Hop.editRequest(request.headers());
            } else if (message instanceof DefaultHttpResponse response) {
                Hop.editResponse(response.headers());
            }
            destination.write(message);
        }

        @Override
        public void channelReadComplete(ChannelHandlerContext ctx) {
            destination.flush();
        }
    }
}
