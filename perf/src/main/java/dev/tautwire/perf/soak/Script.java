package dev.tautwire.perf.soak;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/**
 * One turn of a connection: what is sent, what must come back, and how the turn ends.
 *
 * @param bytes one character for each byte
 */
record Script(String bytes, List<Answer> answers, Ending ending) {
    static final String COOKIE = "Cookie: session=" + "c".repeat(7000) + "\r\n";

    enum Ending {
        KEEP,
        /** The server must close after the last answer. */
        CLOSE,
        /** The client resets the connection, wherever the exchange has got to. */
        ABORT
    }

    record Answer(int status, String body) {}

    static Script random(RandomGenerator random) {
        long seed = random.nextLong();
        // Mostly small, and now and then more than one read or write.
        int size = 1 + random.nextInt(random.nextInt(20) == 0 ? 100_000 : 2000);
        return switch (random.nextInt(20)) {
            case 0 -> abort(random.nextBoolean() ? get("stream", seed, size, "") : cutOff(seed, size, random));
            case 1 -> random.nextBoolean() ? malformed() : closing(get("whole", seed, size, "Connection: close\r\n"));
            case 2, 3 ->
                get("stream", seed, size, "").then(post(seed + 1, size)).then(get("whole", seed + 2, 9, ""));
            case 4, 5 -> get("whole", seed, size, COOKIE);
            case 6, 7, 8 -> get("stream", seed, size, "");
            case 9, 10, 11 -> post(seed, size);
            case 12, 13 -> postChunks(seed, size, random);
            default -> get("whole", seed, size, "");
        };
    }

    private static Script get(String route, long seed, int size, String fields) {
        String request = "GET /" + route + "/" + seed + "/" + size + " HTTP/1.1\r\nHost: a\r\n" + fields + "\r\n";
        return answeredWith(payload(seed, size), request);
    }

    private static Script post(long seed, int size) {
        String body = payload(seed, size);
        return answeredWith(body, "POST /echo HTTP/1.1\r\nHost: a\r\nContent-Length: " + size + "\r\n\r\n" + body);
    }

    private static Script postChunks(long seed, int size, RandomGenerator random) {
        String body = payload(seed, size);
        StringBuilder request =
                new StringBuilder("POST /echo HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n");
        for (int from = 0; from < size; ) {
            int length = 1 + random.nextInt(size - from);
            request.append(Integer.toHexString(length)).append("\r\n");
            request.append(body, from, from + length).append("\r\n");
            from += length;
        }
        return answeredWith(body, request + "0\r\n\r\n");
    }

    private static Script malformed() {
        return new Script("GET / HTTP/1.1\r\n\r\n", List.of(new Answer(400, "missing Host\n")), Ending.CLOSE);
    }

    /** A request that stops in its head or in its body. */
    private static Script cutOff(long seed, int size, RandomGenerator random) {
        String whole = postChunks(seed, size, random).bytes;
        int end = random.nextBoolean() ? whole.indexOf("\r\n\r\n") : whole.length() - 1;
        return new Script(whole.substring(0, 1 + random.nextInt(end)), List.of(), Ending.ABORT);
    }

    private static Script abort(Script script) {
        return new Script(script.bytes, script.answers, Ending.ABORT);
    }

    private static Script closing(Script script) {
        return new Script(script.bytes, script.answers, Ending.CLOSE);
    }

    private static Script answeredWith(String body, String request) {
        return new Script(request, List.of(new Answer(200, body)), Ending.KEEP);
    }

    private static String payload(long seed, int size) {
        return new String(Payload.of(seed, size), ISO_8859_1);
    }

    private Script then(Script next) {
        return new Script(
                bytes + next.bytes,
                Stream.concat(answers.stream(), next.answers.stream()).toList(),
                next.ending);
    }
}
