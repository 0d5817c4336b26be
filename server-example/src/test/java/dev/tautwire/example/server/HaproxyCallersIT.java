package dev.tautwire.example.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.example.server.Client.Response;
import dev.tautwire.handler.Http1Server;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Who the server takes for the caller behind two hops of a real HAProxy, joined by a Unix socket or by TCP. */
@Timeout(120)
class HaproxyCallersIT {
    private static final String DEFAULTS = """
            defaults
                timeout connect 30s
                timeout client 30s
                timeout server 30s
            """;

    @TempDir
    Path directory;

    /** HAProxy announces a client on a Unix socket with a LOCAL header. */
    @Test
    void aClientOnAUnixSocketIsNotTakenForTheProxy() throws Exception {
        String config = """
                listen inner
                    bind {socket}
                    server app {server} send-proxy-v2
                listen outer
                    bind {front}
                    server inner {socket}
                """.replace("{socket}", directory.resolve("inner.sock").toString());

        Response response = inspect(config, "--proxy-protocol=true");

        assertThat(caller(response)).isEqualTo("127.0.0.1 http://app.test");
    }

    @Test
    void schemeAndHostAreThoseThatTheOuterProxyAppended() throws Exception {
        String config = """
                listen inner
                    mode http
                    bind {inner}
                    option forwardfor
                    http-request add-header X-Forwarded-Proto http
                    http-request add-header X-Forwarded-Host inner.test
                    server app {server}
                listen outer
                    mode http
                    bind {front}
                    option forwardfor
                    http-request add-header X-Forwarded-Proto https
                    http-request add-header X-Forwarded-Host shop.test
                    server inner {inner}
                """.replace("{inner}", "127.0.0.1:" + Balancer.freePort());

        Response response = inspect(config, "--proxy-protocol=false");

        assertThat(caller(response)).isEqualTo(Client.ADDRESS + " https://shop.test");
    }

    private Response inspect(String config, String flag) throws Exception {
        int front = Balancer.freePort();
        try (Http1Server server =
                Example.builder("--trusted-proxies=127.0.0.1", flag).start()) {
            String filled = config.replace("{front}", "127.0.0.1:" + front)
                    .replace("{server}", server.url().getAuthority());
            Balancer balancer = Balancer.haproxy(
                    directory, front, Files.writeString(directory.resolve("haproxy.cfg"), DEFAULTS + filled));
            try (balancer) {
                return Client.once(
                        front, "GET /inspect", "", "X-Forwarded-For: 192.0.2.1", "X-Forwarded-Host: forged.test");
            }
        }
    }

    private static String caller(Response response) {
        return response.json("client") + " " + response.json("scheme") + "://" + response.json("host");
    }
}
