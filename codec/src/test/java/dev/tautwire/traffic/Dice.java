package dev.tautwire.traffic;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/** Seeded choices. */
public final class Dice {
    private final Random random;

    public Dice(long seed) {
        random = new Random(seed);
    }

    public int below(int bound) {
        return random.nextInt(bound);
    }

    public boolean oneIn(int odds) {
        return below(odds) == 0;
    }

    public <T> T pick(List<T> options) {
        return options.get(below(options.size()));
    }

    public String pick(String... options) {
        return options[below(options.length)];
    }

    /** Mostly short, and often enough past a word and a vector. */
    public int length() {
        return below(oneIn(30) ? 300 : oneIn(4) ? 80 : 18);
    }

    public String text(String alphabet, int length) {
        StringBuilder text = new StringBuilder();
        while (text.length() < length) {
            text.append(alphabet.charAt(below(alphabet.length())));
        }
        return text.toString();
    }

    public String anyCase(String text) {
        return switch (below(6)) {
            case 0 -> text.toLowerCase(Locale.ROOT);
            case 1 -> text.toUpperCase(Locale.ROOT);
            default -> text;
        };
    }

    /** The bytes in reads of random sizes. */
    public List<byte[]> split(byte[] bytes) {
        int largest = pick(List.of(2, 9, 40, 400));
        List<byte[]> reads = new ArrayList<>();
        for (int from = 0, to; from < bytes.length; from = to) {
            to = Math.min(bytes.length, from + 1 + below(largest));
            reads.add(Arrays.copyOfRange(bytes, from, to));
        }
        return reads;
    }
}
