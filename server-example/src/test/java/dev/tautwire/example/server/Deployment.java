package dev.tautwire.example.server;

import dev.tautwire.handler.Http1Server;
import dev.tautwire.handler.observe.ObservedExchange;
import dev.tautwire.handler.observe.ServerListener;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.HttpRequest;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Two instances of the example in this JVM, behind one of the front doors on the deployment page. */
final class Deployment implements AutoCloseable {
    enum Kind {
        NGINX_TCP,
        NGINX_UNIX,
        HAPROXY_PROXY_V2,
        HAPROXY_SHARED;

        boolean sharesConnectionsAmongClients() {
            return this != HAPROXY_PROXY_V2;
        }
    }

    /** The servers' connections that have carried anything but a health check. */
    final Set<Channel> usedConnections = ConcurrentHashMap.newKeySet();

    final List<Http1Server> servers = new ArrayList<>();
    Balancer balancer;
    int port;

    void start(Kind kind, Path directory, String... flags) throws Exception {
        port = Balancer.freePort();
        if (kind == Kind.NGINX_TCP || kind == Kind.NGINX_UNIX) {
            startNginx(kind == Kind.NGINX_UNIX, directory, flags);
        } else {
            startHaproxy(kind == Kind.HAPROXY_PROXY_V2, directory, flags);
        }
    }

    private void startNginx(boolean unix, Path directory, String... flags) throws Exception {
        Path socket = directory.resolve("http.sock");
        int serverPort = serve(flags, "--trusted-proxies=127.0.0.1/32").url().getPort();
        serve(flags, "--trusted-proxies=unix", "--uds=" + socket);
        int otherFront = Balancer.freePort();
        balancer = Balancer.nginx(directory, unix ? otherFront : port, serverPort, unix ? port : otherFront, socket);
    }

    private void startHaproxy(boolean proxyProtocol, Path directory, String... flags) throws Exception {
        String[] own = {"--trusted-proxies=127.0.0.1/32", "--proxy-protocol=" + proxyProtocol};
        Balancer.Relay relay = proxyProtocol ? Balancer.Relay.PROXY_PROTOCOL : Balancer.Relay.FORWARDED_FOR;
        balancer = Balancer.haproxy(
                directory,
                relay,
                port,
                serve(flags, own).url().getPort(),
                serve(flags, own).url().getPort());
    }

    private Http1Server serve(String[] flags, String... more) throws IOException {
        List<String> all = new ArrayList<>(List.of(flags));
        all.addAll(List.of(more));
        all.add("--server-header=instance-" + servers.size());
        Http1Server server = Example.builder(all.toArray(String[]::new))
                .listener(new ServerListener() {
                    @Override
                    public void requestReceived(ObservedExchange exchange, HttpRequest request) {
                        if (!request.uri().equals("/health")) {
                            usedConnections.add(exchange.channel());
                        }
                    }
                })
                .start();
        servers.add(server);
        return server;
    }

    @Override
    public void close() {
        if (balancer != null) {
            balancer.close();
        }
        servers.forEach(Http1Server::shutdown);
        servers.forEach(Http1Server::close);
    }
}
