package dev.tautwire.netty.install;

import io.netty.channel.ChannelHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Embedded channels that are closed after each test, so that the leak check sees what a close leaves. */
final class Channels implements AfterEachCallback {
    private final List<EmbeddedChannel> opened = new ArrayList<>();

    EmbeddedChannel open(ChannelHandler... handlers) {
        EmbeddedChannel channel = new EmbeddedChannel(handlers);
        opened.add(channel);
        return channel;
    }

    @Override
    public void afterEach(ExtensionContext context) {
        for (EmbeddedChannel channel : opened) {
            channel.checkException();
            channel.pipeline().close();
            channel.runPendingTasks();
            channel.releaseInbound();
            channel.releaseOutbound();
        }
    }
}
