package dev.tautwire.traffic;

import dev.tautwire.wire.Role;
import java.util.List;
import java.util.regex.Pattern;

/** Damages valid traffic slightly, mostly where parsers have been known to disagree. */
public final class NearMisses {
    private static final String AWKWARD =
            "\r\n \t:;,\"\\=+-0019afx\u0000\u0001\u000b\u000c\u001f\u007f\u0085\u00a0\u00ff";
    private static final Pattern FRAMING =
            Pattern.compile("(?im)^(?:content-length|transfer-encoding|host|[0-9a-f]+(?=[;\r])).*|HTTP/1.*");
    private static final List<String> LINES = List.of(
            "Content-Length: 0",
            "Content-Length: 5",
            "Content-Length: 5, 5",
            "Content-Length: +5",
            "Content-Length : 5",
            "Content-Length:\r\n 5",
            " Content-Length: 5",
            "Content-Length: 18446744073709551621",
            "Content-Length:",
            "Transfer-Encoding: chunked",
            "Transfer-Encoding : chunked",
            "Transfer-Encoding:\r\n\tchunked",
            "Transfer-Encoding: identity",
            "Transfer-Encoding: gzip, chunked",
            "Transfer-Encoding: chunked, gzip",
            "Transfer-Encoding: ,chunked,",
            "Transfer-Encoding: \"chunked\"",
            "Transfer-Encoding: chunked;a=b",
            "Transfer-Encoding:",
            "Connection: close",
            "Connection: Content-Length",
            "Connection: upgrade\r\nUpgrade: websocket",
            "Expect: 100-continue",
            "Sec-WebSocket-Key1: 1\r\nSec-WebSocket-Key2: 2",
            "Host: b",
            " folded",
            " ",
            "no colon",
            ": no name",
            "0",
            "");

    private NearMisses() {}

    public static Traffic of(Dice dice, Role sender) {
        Traffic valid = new ValidTraffic(dice, sender).traffic();
        StringBuilder wire = new StringBuilder(valid.wire());
        do {
            damage(dice, wire, place(dice, wire));
        } while (dice.oneIn(3) && !wire.isEmpty());
        return new Traffic(sender, valid.methods(), wire.toString());
    }

    private static int place(Dice dice, StringBuilder wire) {
        List<Integer> sensitive = FRAMING.matcher(wire)
                .results()
                .map(line -> dice.oneIn(2)
                        ? line.end() - dice.below(2)
                        : line.start() + dice.below(line.group().length()))
                .filter(index -> index < wire.length())
                .toList();
        return (sensitive.isEmpty() || dice.oneIn(2)) ? dice.below(wire.length()) : dice.pick(sensitive);
    }

    private static void damage(Dice dice, StringBuilder wire, int at) {
        int lineStart = wire.lastIndexOf("\n", at) + 1;
        int lineEnd = Math.max(wire.indexOf("\r\n", lineStart), lineStart);
        switch (dice.below(12)) {
            case 0, 1 -> wire.insert(at, dice.text(AWKWARD, 1));
            case 2 -> wire.replace(at, at + 1, dice.text(AWKWARD, 1));
            case 3 -> wire.setCharAt(at, (char) dice.below(256));
            case 4 -> wire.setCharAt(at, (char) (wire.charAt(at) ^ (1 << dice.below(8))));
            case 5 -> wire.deleteCharAt(at);
            case 6 -> wire.replace(lineEnd, lineEnd + 2, dice.pick("\n", "\r", "\r\r\n", "\n\r", " \r\n", "\r\n "));
            case 7 -> wire.insert(lineStart, wire.substring(lineStart, lineEnd) + "\r\n");
            case 8 ->
                wire.delete(dice.oneIn(2) ? lineStart : at, dice.oneIn(2) ? Math.max(at, lineEnd + 2) : wire.length());
            default -> wire.insert(lineStart, dice.pick(LINES) + "\r\n");
        }
    }
}
