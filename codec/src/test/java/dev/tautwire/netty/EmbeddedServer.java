package dev.tautwire.netty;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.Split;
import dev.tautwire.wire.Http1Config;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.FileRegion;
import io.netty.channel.embedded.EmbeddedChannel;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;

/** One connection in memory: the given handlers, then a {@link RecordingApplication}. */
final class EmbeddedServer implements AutoCloseable {
    final RecordingApplication app = new RecordingApplication();
    final EmbeddedChannel channel = new EmbeddedChannel();

    EmbeddedServer start(ChannelHandler... handlers) {
        channel.pipeline().addLast(handlers).addLast(app);
        return this;
    }

    EmbeddedServer start(Http1Config.Builder config) {
        return start(new Http1ServerCodec(config.build()));
    }

    void receive(String input) {
        receive(Bytes.buffer(input));
    }

    void receive(Split split) {
        split.reads().forEach(read -> receive(Bytes.buffer(read)));
    }

    /** Delivers one read, unless the server has closed. */
    void receive(ByteBuf input) {
        if (channel.isOpen()) {
            channel.writeInbound(input);
        } else {
            input.release();
        }
    }

    /** Writes the messages, flushes, and returns the future of the last one. */
    ChannelFuture write(Object... messages) {
        ChannelFuture written = null;
        for (Object message : messages) {
            written = channel.pipeline().write(message);
        }
        channel.flush();
        channel.runPendingTasks();
        return written;
    }

    /** What was flushed since the last call. */
    String sent() {
        channel.runPendingTasks();
        StringBuilder output = new StringBuilder();
        for (Object written; (written = channel.readOutbound()) != null; ) {
            output.append(written instanceof FileRegion region ? consume(region) : Bytes.consume((ByteBuf) written));
        }
        return output.toString();
    }

    boolean isOpen() {
        channel.runPendingTasks();
        return channel.isOpen();
    }

    @Override
    public void close() {
        channel.finishAndReleaseAll();
    }

    private static String consume(FileRegion region) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try {
            while (region.transferred() < region.count()) {
                region.transferTo(Channels.newChannel(bytes), region.transferred());
            }
            return bytes.toString(ISO_8859_1);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            region.release();
        }
    }
}
