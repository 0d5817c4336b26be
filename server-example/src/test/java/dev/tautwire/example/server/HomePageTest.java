package dev.tautwire.example.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.handler.Http1Server;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The page at {@code /}, used as a person would in Chromium. */
@Timeout(120)
class HomePageTest {
    private static final String MARKUP = "<b>grüße</b>";

    @TempDir
    static Path profile;

    @AutoClose
    private Http1Server server;

    @AutoClose
    private Browser browser;

    @Test
    void aPersonCanTryEverything() throws Exception {
        browser = new Browser(profile);
        server = Example.builder("--shutdown-timeout=10s").start();
        browser.open(server.url().resolve("/"));

        click("[value='/plaintext']");
        awaitText("#response", "Hello, World!");
        click("[value^='/stream']");
        awaitText("#response", "chunk 5");
        click("[value='/echo']");
        type("#body", MARKUP);
        click("#request button");
        awaitText("#response", MARKUP);

        type("#every", "10");
        click("#events button");
        awaitText("#ticks", "tick 4\ntick 5\nFinished.");

        type("#message", MARKUP);
        click("#socket button");
        awaitText("#frames", "Received: " + MARKUP);
        click("#disconnect");
        awaitText("#frames", "Closed with status 1000");
        type("#message", "again");
        click("#socket button");
        awaitText("#frames", "Received: again");
        assertThat(browser.evaluate("document.querySelectorAll('pre *').length"))
                .isEqualTo("0");

        server.close();
        awaitText("#frames", "Closed with status 1001");
        click("#request button");
        awaitText("#response", "The request failed");
    }

    private void click(String selector) throws Exception {
        browser.evaluate(element(selector) + ".click()");
    }

    private void type(String selector, String text) throws Exception {
        browser.evaluate(element(selector) + ".value = '" + text + "'");
    }

    private void awaitText(String selector, String expected) throws Exception {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(20);
        String text = element(selector) + ".textContent";
        while (!browser.evaluate(text).contains(expected) && System.nanoTime() - deadline < 0) {
            Thread.sleep(20);
        }
        assertThat(browser.evaluate(text)).contains(expected);
    }

    private static String element(String selector) {
        return "document.querySelector(\"" + selector + "\")";
    }
}
