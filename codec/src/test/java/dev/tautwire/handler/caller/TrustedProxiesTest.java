package dev.tautwire.handler.caller;

import static dev.tautwire.handler.internal.FakeConnection.codec;
import static dev.tautwire.handler.internal.FakeConnection.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.tautwire.netty.Transport;
import dev.tautwire.testing.Bytes;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.UnixDomainSocketAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(30)
class TrustedProxiesTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            10.0.0.0/8           | 10.255.0.1      | true
            10.0.0.0/8           | 11.0.0.0        | false
            10.0.0.0/8           | ::ffff:10.0.0.1 | true
            10.1.2.3/8           | 10.9.9.9        | true
            127.0.0.1            | 127.0.0.1       | true
            127.0.0.1            | 127.0.0.2       | false
            0.0.0.0/0            | 203.0.113.9     | true
            0.0.0.0/0            | 2001:db8::1     | false
            ::/0                 | fe80::1         | true
            ::/0                 | 203.0.113.9     | false
            ::1                  | ::1             | true
            fd00::/8             | fd12::1         | true
            fd00::/8             | ff02::1         | false
            fc00::/7             | fdff::1         | true
            fc00::/7             | fe80::1         | false
            2001:db8::/32        | ffff:ffff::1    | false
            192.0.2.1, fd00::/8  | fd00::1         | true
            unix                 | 127.0.0.1       | false
            ' '                  | 127.0.0.1       | false
            """)
    void matchesByBlock(String list, String address, boolean trusted) {
        assertThat(TrustedProxies.parse(list).contains(Addresses.ofLiteral(address)))
                .isEqualTo(trusted);
    }

    @ParameterizedTest
    @ValueSource(ints = {4, 16})
    void exactlyTheBitsOfThePrefixCount(int length) throws UnknownHostException {
        Random random = new Random(length);
        for (int prefix = 0; prefix <= length * 8; prefix++) {
            byte[] network = new byte[length];
            random.nextBytes(network);
            TrustedProxies proxies = TrustedProxies.of(NetUtil.bytesToIpAddress(network) + "/" + prefix);
            for (int bit = 0; bit < length * 8; bit++) {
                byte[] other = network.clone();
                other[bit / 8] ^= (byte) (0x80 >> (bit % 8));
                assertThat(proxies.contains(InetAddress.getByAddress(other)))
                        .as("%s, bit %d", proxies, bit)
                        .isEqualTo(bit >= prefix);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "localhost",
                "",
                "10.0.0/8",
                "10.0.0.0/33",
                "::/129",
                "10.0.0.0/",
                "10.0.0.0/-1",
                "10.0.0.0/8/8",
                "10.0.0.256",
                "*"
            })
    void namesAMalformedEntry(String entry) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> TrustedProxies.parse("::1," + entry))
                .withMessageEndingWith('"' + entry + '"');
    }

    static List<Transport> transports() {
        return List.of(Transport.best(), Transport.nio());
    }

    @ParameterizedTest
    @MethodSource("transports")
    void aUnixPeerIsTrustedOnlyByThatName(Transport transport, @TempDir Path directory) throws Exception {
        assertThat(clientOverUnixSocket(transport, directory.resolve("a"), "unix"))
                .isEqualTo("203.0.113.9");
        assertThat(clientOverUnixSocket(transport, directory.resolve("b"), "0.0.0.0/0,::/0"))
                .isEqualTo("unknown");
    }

    private static String clientOverUnixSocket(Transport transport, Path path, String trusted) throws Exception {
        CompletableFuture<String> client = new CompletableFuture<>();
        EventLoopGroup group = transport.newEventLoopGroup(1);
        try {
            transport
                    .unixServerBootstrap(group)
                    .childHandler(reportingTo(client, trusted))
                    .bind(transport.unixAddress(path))
                    .sync();
            try (SocketChannel socket = SocketChannel.open(UnixDomainSocketAddress.of(path))) {
                socket.write(ByteBuffer.wrap(Bytes.of(get("/", "X-Forwarded-For: 203.0.113.9"))));
                return client.get();
            }
        } finally {
            group.shutdownGracefully(0, 5, TimeUnit.SECONDS).sync();
        }
    }

    private static ChannelHandler reportingTo(CompletableFuture<String> client, String trusted) {
        return new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                channel.pipeline().addLast(codec(), new ForwardedHandler(TrustedProxies.parse(trusted)));
                channel.pipeline().addLast(new ChannelInboundHandlerAdapter() {
                    @Override
                    public void channelRead(ChannelHandlerContext ctx, Object message) {
                        if (message instanceof HttpRequest request) {
                            client.complete(Caller.of(channel, request).client());
                        }
                    }
                });
            }
        };
    }
}
