package dev.tautwire.netty.internal.install;

import dev.tautwire.netty.internal.Notices;
import io.netty.channel.ChannelHandler;
import java.util.List;

/** The operator's side of {@code install}: the switch that turns it off, and a line for each outcome, once. */
final class InstallLog {
    private static final String SWITCH = "dev.tautwire.install";

    /** Why a stock codec keeps its work. */
    enum Obstacle {
        UNDER_WAY("it was in the middle of an exchange. Call install before the first request"),
        SUBCLASS("it is a subclass, whose own behaviour would be lost"),
        FOUND_LATE("it was added later, and may have begun a message. Call install right after adding it");

        private final String text;

        Obstacle(String text) {
            this.text = text;
        }
    }

    private InstallLog() {}

    /** One look-up in a map, so the property may change while the program runs. */
    static boolean isSwitchedOff() {
        String value = System.getProperty(SWITCH, "true").trim();
        if (value.equalsIgnoreCase("true")) {
            return false;
        }
        boolean off = value.equalsIgnoreCase("false");
        if (off && Notices.isNew(InstallLog.class)) {
            Notices.info("install does nothing, because " + SWITCH + " is false");
        } else if (!off && Notices.isNew(SWITCH)) {
            Notices.warn(SWITCH + " must be true or false, not \"" + value + "\". install stays on.");
        }
        return off;
    }

    static void tookOver(Side side, ChannelHandler stock) {
        if (Notices.isNew(side)) {
            // Not +, which is slow to link, since the first connection waits for this.
            Notices.info("install took over from ".concat(stock.getClass().getSimpleName()));
        }
    }

    static void declined(Side side, Obstacle obstacle, ChannelHandler stock) {
        if (Notices.isNew(List.of(side, obstacle))) {
            Notices.warn(
                    "install declined to take over from " + stock.getClass().getName() + ": " + obstacle.text + ".");
        }
    }
}
