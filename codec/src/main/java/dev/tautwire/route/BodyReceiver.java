package dev.tautwire.route;

/**
 * Receives a request's body, or a piece of it. It runs where the route does, so it must not block.
 *
 * @param <T> the form that the body comes in
 */
@FunctionalInterface
public interface BodyReceiver<T> {
    /** If this throws, the call fails as by {@link Call#fail}. */
    void receive(T body) throws Exception;
}
