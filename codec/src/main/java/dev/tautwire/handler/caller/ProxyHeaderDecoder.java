package dev.tautwire.handler.caller;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.haproxy.HAProxyCommand;
import io.netty.handler.codec.haproxy.HAProxyMessage;
import io.netty.handler.codec.haproxy.HAProxyMessageDecoder;
import io.netty.handler.codec.haproxy.HAProxyProtocolVersion;
import io.netty.handler.codec.haproxy.HAProxyProxiedProtocol;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Netty's PROXY decoder, extended to accept port 0 in a version 1 header, as section 2.1 of the protocol does. */
final class ProxyHeaderDecoder extends HAProxyMessageDecoder {
    private static final int MAX_LINE_LENGTH = 107;
    private static final Pattern LINE = Pattern.compile("PROXY (TCP[46]) (\\S+) (\\S+) (\\d{1,5}) (\\d{1,5})\r\n");

    @Override
    protected void callDecode(ChannelHandlerContext ctx, ByteBuf in, List<Object> out) {
        Matcher line =
                LINE.matcher(in.toString(in.readerIndex(), Math.min(in.readableBytes(), MAX_LINE_LENGTH), US_ASCII));
        if (line.lookingAt() && (line.group(4).equals("0") || line.group(5).equals("0"))) {
            in.skipBytes(line.end());
            ctx.fireChannelRead(header(line));
            ctx.pipeline().remove(this);
        } else {
            super.callDecode(ctx, in, out);
        }
    }

    /** The constructor checks the addresses and the range of the ports. */
    private static HAProxyMessage header(Matcher line) {
        return new HAProxyMessage(
                HAProxyProtocolVersion.V1,
                HAProxyCommand.PROXY,
                HAProxyProxiedProtocol.valueOf(line.group(1)),
                line.group(2),
                line.group(3),
                Integer.parseInt(line.group(4)),
                Integer.parseInt(line.group(5)));
    }
}
