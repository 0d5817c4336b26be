package dev.tautwire.route;

/**
 * Takes a request's body, or a piece of it, on the event loop.
 *
 * @param <T> the form that the body comes in
 */
@FunctionalInterface
public interface BodyReceiver<T> {
    /** If this throws, the call fails as by {@link Call#fail}. */
    void receive(T body) throws Exception;
}
