package dev.tautwire.example.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import dev.tautwire.example.server.Client.Response;
import dev.tautwire.example.server.Deployment.Kind;
import dev.tautwire.testing.WireCase;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Timeout(120)
class BalancersIT {
    @AutoClose
    private final Deployment deployment = new Deployment();

    @TempDir
    Path directory;

    @ParameterizedTest
    @EnumSource
    void theServerKnowsTheClientWhateverThatClaims(Kind kind) throws Exception {
        deployment.start(kind, directory);

        Response response = Client.once(
                deployment.port,
                "GET /inspect",
                "",
                "X-Forwarded-For: 192.0.2.1",
                "X-Forwarded-Proto: https",
                "X-Forwarded-Host: forged.test",
                "X-Forwarded-Port: forged",
                "X-Forwarded-Prefix: forged",
                "X-Forwarded-Scheme: forged",
                "X-Forwarded-Server: forged",
                "X-Forwarded-Ssl: forged",
                "X-Real-IP: forged",
                "Forwarded: for=192.0.2.1;host=forged.test",
                "X-Request-ID: forged");

        assertThat(response.json("client")).isEqualTo(Client.ADDRESS);
        assertThat(response.body()).containsIgnoringCase("x-request-id").doesNotContain("forged");
        assertThat(response.json("scheme")).isEqualTo("http");
        assertThat(response.json("host")).isEqualTo("app.test");
        assertThat(response.json("requestId")).matches("\\p{XDigit}{32}").isEqualTo(response.field("X-Request-ID"));
    }

    @ParameterizedTest
    @EnumSource
    void bodiesPassOverReusedConnections(Kind kind) throws Exception {
        deployment.start(kind, directory);
        String body = "0123456789".repeat(20_000);

        try (Client client = new Client(deployment.port)) {
            for (int i = 0; i < 10; i++) {
                assertThat(client.call("POST /", body).body()).isEqualTo(body);
                client.send(
                        "PUT /inspect HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nok\r\n0\r\n\r\n");
                assertThat(client.receive().json("bodyBytes")).isEqualTo("2");
            }
        }
        assertThat(deployment.usedConnections).hasSizeBetween(1, deployment.servers.size());
    }

    @ParameterizedTest
    @EnumSource
    void aWebSocketPasses(Kind kind) throws Exception {
        deployment.start(kind, directory);
        try (Client client = new Client(deployment.port)) {
            assertThat(client.echoOverWebSocket("hello")).isEqualTo("hello");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"HAPROXY_PROXY_V2", "HAPROXY_SHARED"})
    void aFailingHealthCheckTakesAnInstanceOut(Kind kind) throws Exception {
        deployment.start(kind, directory, "--shutdown-delay=2");
        assertThat(List.of(whoAnswers(), whoAnswers())).containsOnly("instance-0", "instance-1");

        deployment.servers.get(0).shutdown();
        deployment.balancer.awaitLog("app/a is DOWN, reason: Layer7 wrong status, code: 503");

        assertThat(List.of(whoAnswers(), whoAnswers())).containsOnly("instance-1");
    }

    @ParameterizedTest
    @EnumSource
    void noMalformedRequestChangesWhatAnotherClientReceives(Kind kind) throws Exception {
        deployment.start(kind, directory);
        JsonObject undisturbed = inspect("first");
        List<WireCase> malformed = WireCase.requests().stream()
                .filter(row -> row.outcome().matches("(?s)(.* ; )?![0-9]{3}"))
                .toList();
        assertThat(malformed).hasSizeGreaterThan(100);

        for (WireCase row : malformed) {
            try (Client sender = new Client(deployment.port)) {
                sender.provoke(row.input());
                // Twice, since HAProxy takes its two servers in turn.
                assertThat(inspect(row.name())).as(row.name()).isEqualTo(undisturbed);
                assertThat(inspect(row.name())).as(row.name()).isEqualTo(undisturbed);
            }
            assertThat(inspect(row.name())).as("after %s", row).isEqualTo(undisturbed);
        }
        if (kind.sharesConnectionsAmongClients()) {
            assertThat(deployment.usedConnections)
                    .as("connections, had they been shared")
                    .hasSizeLessThan(malformed.size());
        }
    }

    private String whoAnswers() throws IOException {
        return Client.once(deployment.port, "GET /plaintext", "").field("Server");
    }

    /** The request of a new client as the server saw it, once the answer is known to be its own. */
    private JsonObject inspect(String occasion) throws IOException {
        String target = "/inspect?" + System.nanoTime();
        Response response = Client.once(deployment.port, "POST " + target, "secret", "Cookie: mine");
        assertThat(response.status()).as("%s: %s", occasion, response).isEqualTo(200);
        assertThat(response.json("target")).as(occasion).isEqualTo(target);
        String same = response.body().replace(target, "/inspect").replace(response.field("X-Request-ID"), "id");
        return new Response(response.head(), same).json();
    }
}
