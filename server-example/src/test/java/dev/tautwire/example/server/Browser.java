package dev.tautwire.example.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.sun.security.auth.module.UnixSystem;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.net.http.WebSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** One tab of headless Chromium, driven through the DevTools protocol. */
final class Browser implements AutoCloseable {
    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final String FLAGS = "--headless --disable-gpu --disable-quic --no-first-run"
            + " --disable-background-networking --disable-component-update --disable-sync --disable-dev-shm-usage"
            + " --no-proxy-server --remote-debugging-port=0";

    private final Path profile;
    private final Process process;
    private final BlockingQueue<JsonObject> messages = new LinkedBlockingQueue<>();
    private WebSocket devTools;
    private int lastId;

    /** Without Chromium the test is skipped, unless {@code -Dbrowser.required} is given. */
    Browser(Path profile) throws IOException {
        this.profile = profile;
        List<String> command = new ArrayList<>(List.of(Balancer.find("chromium", "browser.required")));
        command.addAll(List.of(FLAGS.split(" ")));
        command.add("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        command.add("--user-data-dir=" + profile);
        // Chromium refuses to start as root with its sandbox.
        if (new UnixSystem().getUid() == 0) {
            command.add("--no-sandbox");
        }
        command.add("about:blank");
        process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(profile.resolve("output").toFile())
                .start();
    }

    /** Returns once the page has loaded. */
    void open(URI url) throws Exception {
        HttpRequest newTab = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + awaitPort() + "/json/new"))
                .PUT(BodyPublishers.noBody())
                .build();
        JsonObject tab = JsonParser.parseString(
                        CLIENT.send(newTab, BodyHandlers.ofString()).body())
                .getAsJsonObject();
        devTools = CLIENT.newWebSocketBuilder()
                .buildAsync(URI.create(tab.get("webSocketDebuggerUrl").getAsString()), new Listener())
                .get();
        call("Page.navigate", Map.of("url", url.toString()));
        while (!evaluate("document.readyState + location.href").equals("complete" + url)) {
            Thread.sleep(50);
        }
    }

    /** The value of a JavaScript expression, as a string. */
    String evaluate(String expression) throws Exception {
        JsonObject result = call("Runtime.evaluate", Map.of("expression", "String(" + expression + ")"));
        assertThat(result.get("exceptionDetails")).isNull();
        return result.getAsJsonObject("result").get("value").getAsString();
    }

    private JsonObject call(String method, Map<String, Object> parameters) throws Exception {
        devTools.sendText(new Gson().toJson(Map.of("id", ++lastId, "method", method, "params", parameters)), true)
                .get();
        JsonObject answer;
        do {
            answer = messages.take();
        } while (!answer.has("id"));
        assertThat(answer.get("error")).isNull();
        return answer.getAsJsonObject("result");
    }

    private String awaitPort() throws IOException, InterruptedException {
        Path file = profile.resolve("DevToolsActivePort");
        while (!Files.exists(file) || Files.readAllLines(file).size() < 2) {
            if (process.waitFor(50, TimeUnit.MILLISECONDS)) {
                throw new IOException("Chromium has exited: " + Files.readString(profile.resolve("output")));
            }
        }
        return Files.readAllLines(file).get(0);
    }

    @Override
    public void close() {
        List<ProcessHandle> children = process.descendants().toList();
        process.destroyForcibly();
        children.forEach(ProcessHandle::destroyForcibly);
        process.onExit().join();
    }

    private final class Listener implements WebSocket.Listener {
        private final StringBuilder message = new StringBuilder();

        @Override
        public CompletionStage<?> onText(WebSocket socket, CharSequence part, boolean last) {
            message.append(part);
            if (last) {
                messages.add(JsonParser.parseString(message.toString()).getAsJsonObject());
                message.setLength(0);
            }
            socket.request(1);
            return null;
        }
    }
}
