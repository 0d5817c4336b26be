package dev.tautwire.traffic;

import java.util.function.Consumer;

/** How much is generated, and from which seed: {@code -Dtautwire.rounds=20 -Dtautwire.seed=7}. */
public final class Rounds {
    public static final long SEED = Long.getLong("tautwire.seed", 1);
    private static final int FACTOR = Integer.getInteger("tautwire.rounds", 1);

    private Rounds() {}

    public static int scaled(int usual) {
        return Math.multiplyExact(usual, FACTOR);
    }

    public static void repeat(int usual, Consumer<Dice> round) {
        Dice dice = new Dice(SEED);
        for (int remaining = scaled(usual); remaining > 0; remaining--) {
            round.accept(dice);
        }
    }
}
