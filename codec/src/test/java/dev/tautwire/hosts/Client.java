package dev.tautwire.hosts;

import java.net.URI;
import java.util.function.Consumer;

/** What the tests ask of an HTTP client library. Each call waits for its result, and throws if there is none. */
interface Client extends AutoCloseable {
    /** Sends a request without a body, and returns the status. Pieces of the response go to the consumer as they come. */
    int send(String method, URI uri, Consumer<String> pieces) throws Exception;

    /** Posts a body, with its length or in chunks, and returns the response's body. */
    String post(URI uri, String body, boolean chunked) throws Exception;

    /** Opens a WebSocket, sends one message, and returns the first that arrives. */
    String converse(URI uri, String message) throws Exception;

    default String get(URI uri) throws Exception {
        StringBuilder body = new StringBuilder();
        send("GET", uri, body::append);
        return body.toString();
    }

    @Override
    void close();
}
