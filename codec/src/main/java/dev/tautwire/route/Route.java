package dev.tautwire.route;

/** Handles a request. It runs on the event loop, so give work that blocks to {@link Call#blocking}. */
@FunctionalInterface
public interface Route {
    /** Answers the call, now or later. If this throws, the call fails as by {@link Call#fail}. */
    void handle(Call call) throws Exception;
}
