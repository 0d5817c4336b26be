package dev.tautwire.route;

/** What is done for a request. It runs on the event loop, so it must not block. */
@FunctionalInterface
public interface Route {
    /** Answers the call, now or later. If this throws, the call fails as by {@link Call#fail}. */
    void handle(Call call) throws Exception;
}
