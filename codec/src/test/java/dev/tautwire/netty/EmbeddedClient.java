package dev.tautwire.netty;

import dev.tautwire.testing.Bytes;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import java.util.List;

/** A client's connection in memory: the given handlers, then a {@link RecordingClient}. */
final class EmbeddedClient implements AutoCloseable {
    final RecordingClient app = new RecordingClient();
    final List<String> log = app.log;
    final EmbeddedChannel channel;

    EmbeddedClient(ChannelHandler... handlers) {
        channel = new EmbeddedChannel(handlers);
        channel.pipeline().addLast(app);
    }

    /** Writes the messages, and returns the future of the last one. */
    ChannelFuture write(Object... messages) {
        ChannelFuture written = null;
        for (Object message : messages) {
            written = channel.writeAndFlush(message);
        }
        return written;
    }

    /** Delivers one read, unless the client has closed. */
    void receive(String input) {
        if (channel.isOpen()) {
            channel.writeInbound(Bytes.buffer(input));
        }
    }

    /** Closes beneath the pipeline, as a transport does. */
    void peerCloses() {
        channel.unsafe().close(channel.voidPromise());
        channel.runPendingTasks();
    }

    /** What was flushed since the last call. */
    String sent() {
        StringBuilder output = new StringBuilder();
        for (ByteBuf written; (written = channel.readOutbound()) != null; ) {
            output.append(Bytes.consume(written));
        }
        return output.toString();
    }

    @Override
    public void close() {
        channel.finishAndReleaseAll();
    }
}
