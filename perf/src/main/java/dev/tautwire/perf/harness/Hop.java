package dev.tautwire.perf.harness;

import dev.tautwire.perf.workload.Message;
import dev.tautwire.perf.workload.Workload;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import java.util.List;
import java.util.function.Consumer;

/** A proxy's work for one exchange: a request in and out again, then its response in and out again. */
final class Hop extends Operation {
    private static final String FORWARDED_FOR = "X-Forwarded-For";
    private static final String CLIENT = "203.0.113.7";
    private static final String VIA = "1.1 hop";

    private final Message response = Workload.RESPONSE.messages().get(0);
    private final byte[][] responseReads = response.reads();
    private final Consumer<Object> reader;
    private final Rig front;
    private final Rig back;

    Hop(List<Message> requests, Contender contender, Consumer<Object> blackhole) {
        super(requests);
        reader = blackhole;
        front = Rig.direct(contender.serverCodec());
        back = Rig.direct(contender.clientCodec());
        front.channel().pipeline().addLast(new RequestRelay(back.channel()));
        back.channel().pipeline().addLast(new ResponseRelay(front.channel()));
    }

    @Override
    void run(int index) {
        front.receive(reads(index));
        back.receive(responseReads);
    }

    @Override
    void runAndCheck(int index, Message request) {
        String[] forwarded = new String[1];
        String answered = front.outputOf(() -> forwarded[0] = back.outputOf(() -> run(index)));
        checkForwarded(request, forwarded[0]);
        Checks.equal("forwarded response", edited(response, "via: " + VIA), answered);
    }

    static void editRequest(HttpHeaders headers) {
        headers.remove(HttpHeaderNames.CONNECTION).add(FORWARDED_FOR, CLIENT);
    }

    static void editResponse(HttpHeaders headers) {
        headers.remove(HttpHeaderNames.CONNECTION).add(HttpHeaderNames.VIA, VIA);
    }

    static void checkForwarded(Message request, String forwarded) {
        Checks.equal("forwarded request", edited(request, FORWARDED_FOR + ": " + CLIENT), forwarded);
    }

    private static String edited(Message message, String addedLine) {
        String head = message.head().replaceAll("(?im)^Connection:.*\r\n", "");
        return head.substring(0, head.length() - 2) + addedLine + "\r\n\r\n" + message.body();
    }

    @Override
    public void close() {
        front.close();
        back.close();
    }

    private final class RequestRelay extends ChannelInboundHandlerAdapter {
        private final Channel origin;

        RequestRelay(Channel origin) {
            this.origin = origin;
        }

        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            if (message instanceof HttpRequest request) {
                reader.accept(request.uri());
                reader.accept(request.headers().get(HttpHeaderNames.HOST, ""));
                editRequest(request.headers());
            }
            origin.write(message);
        }

        @Override
        public void channelReadComplete(ChannelHandlerContext ctx) {
            origin.flush();
        }
    }

    private static final class ResponseRelay extends ChannelInboundHandlerAdapter {
        private final Channel client;

        ResponseRelay(Channel client) {
            this.client = client;
        }

        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            if (message instanceof HttpResponse response) {
                editResponse(response.headers());
            }
            client.write(message);
        }

        @Override
        public void channelReadComplete(ChannelHandlerContext ctx) {
            client.flush();
        }
    }
}
