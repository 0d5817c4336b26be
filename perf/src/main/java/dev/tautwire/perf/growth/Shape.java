package dev.tautwire.perf.growth;

import static java.util.stream.Collectors.joining;

import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A way in which input can grow. Ten times its {@link #size} is still within the default limits. */
enum Shape {
    FIELDS("fields", 25),
    EQUAL_NAMES("fields of one name", 25),
    EQUAL_KNOWN_NAMES("fields of one known name", 25),
    CONNECTION_LINES("Connection fields between others", 25),
    CONNECTION_OPTIONS("fields that Connection names", 25),
    OUR_HASH("fields colliding in our hash", 25),
    NETTY_HASH("fields colliding in Netty's hash", 25),
    VALUE_LENGTH("bytes of a value", 6000),
    NAME_LENGTH("bytes of a name", 6000),
    CHUNKS("chunks", 200),
    PIPELINED("pipelined requests", 100);

    private static final String START = "POST / HTTP/1.1\r\nHost: a\r\n";

    final String label;
    final int size;

    Shape(String label, int size) {
        this.label = label;
        this.size = size;
    }

    boolean hasManyFields() {
        return compareTo(NETTY_HASH) <= 0;
    }

    int requests(int count) {
        return this == PIPELINED ? count : 1;
    }

    String input(int count) {
        return switch (this) {
            case FIELDS -> fields(count, index -> Integer.toString(1000 + index) + "-Field");
            case EQUAL_NAMES -> fields(count, index -> "X-Field");
            case EQUAL_KNOWN_NAMES -> fields(count, index -> "Accept");
            case CONNECTION_LINES -> fields(count, index -> index % 2 == 0 ? "Connection" : "X-Field");
            case CONNECTION_OPTIONS ->
                fields(count, index -> "a")
                        .replace(START, START + "Connection: " + "a,b,".repeat(50 * count) + "a\r\n");
            // Only the first sixteen bytes of a name are hashed.
            case OUR_HASH -> fields(count, index -> "Transfer-Encodin" + (1000 + index));
            case NETTY_HASH -> fields(count, Shape::collidingInNetty);
            case VALUE_LENGTH -> START + "Cookie: " + "a".repeat(count) + "\r\n\r\n";
            case NAME_LENGTH -> START + "a".repeat(count) + ": b\r\n\r\n";
            case CHUNKS -> START + "Transfer-Encoding: chunked\r\n\r\n" + "5\r\nhello\r\n".repeat(count) + "0\r\n\r\n";
            case PIPELINED -> (START + "\r\n").repeat(count);
        };
    }

    /** Netty hashes the low five bits of each byte, in which {@code 1} and {@code q} agree. */
    static String collidingInNetty(int index) {
        return Integer.toBinaryString(256 + index).replace('0', 'q');
    }

    private static String fields(int count, IntFunction<String> name) {
        return IntStream.range(0, count)
                .mapToObj(index -> name.apply(index) + ": some value\r\n")
                .collect(joining("", START, "\r\n"));
    }
}
