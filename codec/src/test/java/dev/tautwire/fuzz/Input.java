package dev.tautwire.fuzz;

import dev.tautwire.testing.Bytes;
import dev.tautwire.traffic.Dice;
import dev.tautwire.traffic.Settings;
import dev.tautwire.traffic.Traffic;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Role;
import java.util.Arrays;
import java.util.List;

/** A fuzzer's bytes. The first two choose the circumstances, and the rest is what the peer sent. */
record Input(Settings settings, String method, int luck, String text) {
    private static final List<String> METHODS = List.of("GET", "HEAD", "POST", "CONNECT");
    private static final List<Settings> SETTINGS = List.of(Settings.values());
    private static final int PREFIX = 2;

    static Input of(byte[] data) {
        byte[] padded = Arrays.copyOf(data, Math.max(data.length, PREFIX));
        return new Input(
                SETTINGS.get((padded[0] & 0x0F) % SETTINGS.size()),
                METHODS.get((padded[0] >> 4) & 3),
                padded[1] & 0xFF,
                Bytes.text(padded).substring(PREFIX));
    }

    static byte[] seed(Settings settings, int luck, String text) {
        int method = luck % 4 == 0 ? luck / 4 % METHODS.size() : 0;
        return Bytes.of("" + (char) (method << 4 | SETTINGS.indexOf(settings)) + (char) (luck & 0xFF) + text);
    }

    Http1Config config() {
        return settings.config;
    }

    Traffic sentBy(Role sender) {
        return new Traffic(sender, List.of(method), text);
    }

    Dice dice() {
        // Spread out, since small seeds give nearly the same first choice.
        return new Dice(luck * 0x9E3779B97F4A7C15L);
    }
}
