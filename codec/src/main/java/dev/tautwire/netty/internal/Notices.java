package dev.tautwire.netty.internal;

import java.lang.System.Logger.Level;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** What an operator is told once, under the logger {@code dev.tautwire}. Thread-safe. */
public final class Notices {
    /** Bounds the set in a program that configures each connection differently. */
    private static final int MAX_TOPICS = 256;

    private static final Set<Object> TOLD = ConcurrentHashMap.newKeySet();

    private Notices() {}

    /** True the first time that it is asked about a topic. Asking again is cheap, so ask before building a line. */
    public static boolean isNew(Object topic) {
        return !TOLD.contains(topic) && TOLD.size() < MAX_TOPICS && TOLD.add(topic);
    }

    public static void info(String line) {
        log(Level.INFO, line);
    }

    public static void warn(String line) {
        log(Level.WARNING, line);
    }

    public static void log(Level level, String line) {
        System.getLogger("dev.tautwire").log(level, line);
    }
}
