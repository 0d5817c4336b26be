package dev.tautwire.perf.workload;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A body that travels in many pieces.
 *
 * @param pieces what the sender writes at a time, as Latin-1; each is a chunk if the body is chunked
 */
public record Body(List<String> pieces, boolean chunked) {
    private static final String LAST_CHUNK = "0\r\n\r\n";
    private static final int EVENTS = 256;
    private static final int LARGE_PIECES = 64;
    private static final int LARGE_PIECE_BYTES = 16 * 1024;
    /** The most that Netty's transports read at once. */
    private static final int READ_BYTES = 64 * 1024;

    private static final String EVENT = "data: {\"stream\":\"answer-7f3a91c2\",\"type\":\"text.delta\",\"sequence\":%d,"
            + "\"model\":\"general-purpose\",\"output\":{\"position\":0,\"role\":\"assistant\",\"text\":\"%s\"},"
            + "\"stop_reason\":null,\"usage\":null}\n\n";

    static Body events() {
        Random random = new Random(1);
        return new Body(
                IntStream.range(0, EVENTS)
                        .mapToObj(index -> EVENT.formatted(index, "w".repeat(1 + random.nextInt(12))))
                        .toList(),
                true);
    }

    static Body mebibyte(boolean chunked) {
        Random random = new Random(1);
        return new Body(Stream.generate(() -> noise(random)).limit(LARGE_PIECES).toList(), chunked);
    }

    private static String noise(Random random) {
        byte[] bytes = new byte[LARGE_PIECE_BYTES];
        random.nextBytes(bytes);
        return new String(bytes, ISO_8859_1);
    }

    /** The body, without chunk framing. */
    public String text() {
        return String.join("", pieces);
    }

    /** A message with this body, in reads that are as large as they can be. The head lacks its framing and its end. */
    public byte[][] inFullReads(String head) {
        String message = String.join("", parts(head, pieces.size()));
        return bytes(IntStream.iterate(0, start -> start < message.length(), start -> start + READ_BYTES)
                .mapToObj(start -> message.substring(start, Math.min(start + READ_BYTES, message.length()))));
    }

    /** The same as a slow sender delivers it: the head, so many pieces a read, and the last chunk. */
    public byte[][] inReadsOf(int piecesPerRead, String head) {
        return bytes(parts(head, piecesPerRead).stream());
    }

    private List<String> parts(String head, int piecesPerPart) {
        List<String> parts = new ArrayList<>();
        parts.add(head + (chunked ? "Transfer-Encoding: chunked" : "Content-Length: " + text().length()) + "\r\n\r\n");
        for (int first = 0; first < pieces.size(); first += piecesPerPart) {
            parts.add(String.join(
                    "",
                    pieces.stream()
                            .skip(first)
                            .limit(piecesPerPart)
                            .map(this::framed)
                            .toList()));
        }
        if (chunked) {
            parts.add(LAST_CHUNK);
        }
        return parts;
    }

    private String framed(String piece) {
        return chunked ? "%x\r\n%s\r\n".formatted(piece.length(), piece) : piece;
    }

    private static byte[][] bytes(Stream<String> reads) {
        return reads.map(read -> read.getBytes(ISO_8859_1)).toArray(byte[][]::new);
    }

    /** Whether this is a whole 200 response with this body and its framing. Chunks may be cut anywhere. */
    public boolean isCarriedBy(String response) {
        if (!response.startsWith("HTTP/1.1 200 OK\r\n")) {
            return false;
        }
        Message message = Message.whole(response);
        String text = text();
        boolean framed = chunked
                ? response.endsWith("\r\n" + LAST_CHUNK)
                : message.field("Content-Length").equals(String.valueOf(text.length()));
        return framed && message.body().equals(text);
    }
}
