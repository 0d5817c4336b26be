package dev.tautwire.testing;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelHandler;
import io.netty.channel.DefaultChannelId;
import io.netty.channel.FileRegion;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.channel.local.LocalServerChannel;
import io.netty.util.ReferenceCountUtil;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A server's pipeline in memory, with the test as its client. Time stands still unless it is advanced. */
public final class Conversation implements AutoCloseable {
    /** With a listener for a parent, by which Netty's HTTP/2 handlers know a server. */
    public final EmbeddedChannel channel =
            new EmbeddedChannel(new LocalServerChannel(), DefaultChannelId.newInstance(), true, false);

    public Conversation start(ChannelHandler... handlers) {
        channel.freezeTime();
        channel.pipeline().addLast(handlers);
        return this;
    }

    /** A head with a Host field and these others. */
    public static String request(String methodAndTarget, String... fields) {
        return methodAndTarget + " HTTP/1.1\r\nHost: a\r\n"
                + Stream.of(fields).map(field -> field + "\r\n").collect(Collectors.joining()) + "\r\n";
    }

    /** Delivers one read, and returns what the server has sent since the last call. */
    public String send(String input) {
        channel.writeInbound(Bytes.buffer(input));
        return received();
    }

    public String received() {
        do {
            channel.runPendingTasks();
        } while (channel.hasPendingTasks());
        ByteArrayOutputStream output = new ByteArrayOutputStream();
        for (Object written; (written = channel.readOutbound()) != null; ) {
            if (written instanceof FileRegion region) {
                transfer(region, output);
            } else {
                output.writeBytes(ByteBufUtil.getBytes((ByteBuf) written));
            }
            ReferenceCountUtil.release(written);
        }
        return Bytes.text(output.toByteArray());
    }

    /** Makes the channel look as it does when the client is, or is not, keeping up. */
    public void setWritable(boolean writable) {
        channel.unsafe().outboundBuffer().setUserDefinedWritability(1, writable);
        channel.runPendingTasks();
    }

    @Override
    public void close() {
        channel.finishAndReleaseAll();
    }

    private static void transfer(FileRegion region, ByteArrayOutputStream output) {
        try {
            while (region.transferred() < region.count()) {
                region.transferTo(Channels.newChannel(output), region.transferred());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
