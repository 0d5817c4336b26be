package dev.tautwire.netty;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.head.RequestHead;
import dev.tautwire.wire.message.MessageReader;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketAddress;
import java.util.concurrent.TimeUnit;

/** One real connection: a Netty client, and a blocking server on the loopback interface. */
final class LoopbackClient implements AutoCloseable {
    private static final int PATIENCE_MILLIS = 20_000;

    final RecordingClient app = new RecordingClient();
    Channel channel;
    Socket server;
    MessageReader requests;

    private final Transport transport;
    private final EventLoopGroup group;
    private final ServerSocket listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());

    LoopbackClient(Transport transport) throws IOException {
        this.transport = transport;
        this.group = transport.newEventLoopGroup(1);
        listener.setSoTimeout(PATIENCE_MILLIS);
    }

    SocketAddress address() {
        return listener.getLocalSocketAddress();
    }

    void connect(ChannelHandler... handlers) throws IOException {
        channel = transport
                .clientBootstrap(group)
                .handler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel created) {
                        created.pipeline().addLast(handlers).addLast(app);
                    }
                })
                .connect(address())
                .channel();
        serveOn(listener.accept());
        LoopbackServer.eventually(channel::isActive);
    }

    void serveOn(Socket socket) throws IOException {
        server = socket;
        server.setSoTimeout(PATIENCE_MILLIS);
        requests = new MessageReader(server.getInputStream());
    }

    /** Reads a request's head, then sends this. */
    RequestHead answer(String output) throws IOException {
        RequestHead request = requests.readRequest();
        send(output);
        return request;
    }

    void send(String output) throws IOException {
        server.getOutputStream().write(Bytes.of(output));
    }

    void awaitLog(int entries) {
        LoopbackServer.eventually(() -> app.log.size() >= entries);
    }

    @Override
    public void close() throws IOException {
        group.shutdownGracefully(0, PATIENCE_MILLIS, TimeUnit.MILLISECONDS).syncUninterruptibly();
        listener.close();
        if (server != null) {
            server.close();
        }
    }
}
