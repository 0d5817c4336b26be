package dev.tautwire.perf.socket;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tautwire.perf.workload.Workload;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;

/**
 * The most that any codec on Netty could reach. It parses and encodes nothing: for as many bytes as the known request
 * has, it sends a response that was made beforehand.
 */
final class LimitHandler extends ChannelInboundHandlerAdapter {
    private static final int REQUEST_LENGTH =
            Workload.BROWSER.messages().get(0).text().length();
    private static final byte[] RESPONSE =
            Workload.RESPONSE.messages().get(0).text().getBytes(ISO_8859_1);

    private int unanswered;

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        ByteBuf read = (ByteBuf) message;
        unanswered += read.readableBytes();
        read.release();
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext ctx) {
        ByteBuf responses = ctx.alloc().ioBuffer(unanswered / REQUEST_LENGTH * RESPONSE.length);
        for (; unanswered >= REQUEST_LENGTH; unanswered -= REQUEST_LENGTH) {
            responses.writeBytes(RESPONSE);
        }
        ctx.writeAndFlush(responses, ctx.voidPromise());
    }
}
