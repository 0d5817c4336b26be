package dev.tautwire.perf.workload;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes browser-like heads that differ in their targets and in the choice, order and length of their fields. */
final class BrowserMix {
    private static final int HEADS = 1024;
    private static final long SEED = 9112;
    private static final String LETTERS = "abcdefghijklmnopqrstuvwxyz0123456789";

    private final Random random = new Random(SEED);

    private BrowserMix() {}

    /** The same heads in the same order, on every JVM. */
    static List<Message> generate() {
        return Stream.generate(new BrowserMix()::head)
                .limit(HEADS)
                .map(Message::whole)
                .toList();
    }

    private String head() {
        String host = word(3, 12) + ".example.com" + oneOf("", "", "", ":8443");
        List<String> fields = new ArrayList<>(usualFields());
        optionalFields(host).stream().filter(field -> random.nextInt(10) < 6).forEach(fields::add);
        Collections.shuffle(fields, random);
        return "GET " + target() + " HTTP/1.1\r\nHost: " + host + "\r\n" + String.join("\r\n", fields) + "\r\n\r\n";
    }

    private List<String> usualFields() {
        return List.of(
                "User-Agent: " + userAgent(),
                "Accept: "
                        + oneOf(
                                "*/*",
                                "application/json, text/plain, */*",
                                "image/avif,image/webp,image/apng,image/svg+xml,image/*,*/*;q=0.8",
                                "text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,image/webp,*/*;q=0.8"),
                "Accept-Encoding: " + oneOf("gzip, deflate", "gzip, deflate, br", "gzip, deflate, br, zstd"),
                "Accept-Language: " + oneOf("en-US,en;q=0.9", "de-DE,de;q=0.9,en;q=0.7", "ja", "pt-BR,pt;q=0.8"),
                "Sec-Fetch-Site: " + oneOf("none", "same-origin", "same-site", "cross-site"),
                "Sec-Fetch-Mode: " + oneOf("navigate", "cors", "no-cors"),
                "Sec-Fetch-Dest: " + oneOf("document", "image", "script", "style", "empty"),
                "Cookie: " + several(4, "; ", () -> word(2, 10) + "=" + word(4, 48)));
    }

    private List<String> optionalFields(String host) {
        return List.of(
                "Connection: keep-alive",
                "Referer: https://" + host + target(),
                "sec-ch-ua: \"Chromium\";v=\"" + between(99, 140) + "\", \"Not=A?Brand\";v=\"24\"",
                "sec-ch-ua-mobile: " + oneOf("?0", "?1"),
                "sec-ch-ua-platform: " + oneOf("\"Linux\"", "\"Windows\"", "\"macOS\"", "\"Android\""),
                "Upgrade-Insecure-Requests: 1",
                "Sec-Fetch-User: ?1",
                "Cache-Control: " + oneOf("no-cache", "max-age=0"),
                "If-None-Match: \"" + word(8, 32) + "\"",
                "Priority: " + oneOf("u=0, i", "u=1", "i"),
                "X-" + word(3, 14) + ": " + word(1, 40));
    }

    private String userAgent() {
        String platform =
                oneOf("X11; Linux x86_64", "Windows NT 10.0; Win64; x64", "Macintosh; Intel Mac OS X 10_15_7");
        int version = between(99, 140);
        return "Mozilla/5.0 (" + platform + ") "
                + oneOf(
                        "AppleWebKit/537.36 (KHTML, like Gecko) Chrome/" + version + ".0.0.0 Safari/537.36",
                        "AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.5 Safari/605.1.15",
                        "Gecko/20100101 Firefox/" + version + ".0");
    }

    private String target() {
        String path = "/" + several(4, "/", () -> word(2, 14));
        return random.nextBoolean() ? path : path + "?" + several(3, "&", () -> word(1, 8) + "=" + word(1, 16));
    }

    private String several(int most, String separator, Supplier<String> part) {
        return Stream.generate(part).limit(between(1, most)).collect(Collectors.joining(separator));
    }

    private String word(int shortest, int longest) {
        char[] word = new char[between(shortest, longest)];
        for (int i = 0; i < word.length; i++) {
            word[i] = LETTERS.charAt(random.nextInt(LETTERS.length()));
        }
        return new String(word);
    }

    private String oneOf(String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private int between(int least, int most) {
        return least + random.nextInt(most - least + 1);
    }
}
