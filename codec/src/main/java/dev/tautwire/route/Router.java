package dev.tautwire.route;

import static io.netty.handler.codec.http.HttpHeaderNames.ALLOW;
import static io.netty.handler.codec.http.HttpResponseStatus.METHOD_NOT_ALLOWED;
import static io.netty.handler.codec.http.HttpResponseStatus.NOT_FOUND;
import static io.netty.handler.codec.http.HttpResponseStatus.NOT_IMPLEMENTED;
import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static java.util.Objects.requireNonNull;

import dev.tautwire.handler.internal.Responses;
import dev.tautwire.handler.spi.Extensions;
import io.netty.channel.ChannelHandler;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpMethod;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * Sends each request to a {@link Route} by its method and path. Immutable, and shared by all connections.
 *
 * <pre>{@code
 * Router router = Router.builder()
 *         .get("/user/:id", call -> call.respond(OK, "User " + call.param("id")))
 *         .post("/notes", call -> call.readBody(4096, body -> call.respond(OK, save(body))))
 *         .build();
 * // For each connection:
 * pipeline.addLast(new Http1ServerCodec(), router.newHandler());
 * }</pre>
 *
 * <p>In a pattern, <code>{name}</code>, {@code :name} and {@code *} each match one segment that is not empty. A final
 * {@code **} matches the rest of the path, which may be empty. Other segments must equal the request's percent-decoded
 * segments. The most specific pattern wins, from the left. A GET route also serves HEAD. A path that has routes only for
 * other methods gets 405 with Allow.
 */
public final class Router {
    private final RouteTree routes;
    private final List<Predicate<Call>> hooks;
    private final Route fallback;
    private final List<SinkFormat<?>> formats;

    private Router(Builder builder) {
        routes = RouteTree.of(builder.endpoints);
        hooks = List.copyOf(builder.hooks);
        fallback = builder.fallback;
        formats = loadFormats(builder.formats);
    }

    /** A builder without routes. */
    public static Builder builder() {
        return new Builder();
    }

    /**
     * Creates the handler for one connection. Add it last, with or without an {@code EventExecutorGroup}. It closes the
     * connection on any exception.
     */
    public ChannelHandler newHandler() {
        return new RouterHandler(this);
    }

    void dispatch(Call call) throws Exception {
        for (int i = 0; i < hooks.size(); i++) {
            if (!hooks.get(i).test(call) || call.isAnswered()) {
                return;
            }
        }
        Endpoint endpoint = routes.find(call.request().method(), call.path());
        if (endpoint == null) {
            unmatched(call);
        } else {
            call.matched(endpoint.pattern());
            endpoint.route().handle(call);
        }
    }

    private void unmatched(Call call) throws Exception {
        if (routes.matches(call.path())) {
            FullHttpResponse response = Responses.text(METHOD_NOT_ALLOWED, "Method not allowed\n");
            response.headers().set(ALLOW, String.join(", ", routes.allowedMethods(call.path())));
            call.send(response);
        } else {
            fallback.handle(call);
        }
    }

    private static void answerUnrouted(Call call) {
        HttpMethod method = call.request().method();
        if (method.equals(HttpMethod.CONNECT)) {
            call.respond(NOT_IMPLEMENTED, "This server opens no tunnels\n");
        } else if (method.equals(HttpMethod.OPTIONS) && call.request().uri().equals("*")) {
            // It asks about the server, and not about a resource. RFC 9110 section 9.3.7.
            call.respond(OK, "");
        } else {
            call.respond(NOT_FOUND, "Not found\n");
        }
    }

    @SuppressWarnings("unchecked") // The format's item type has been compared.
    <T> SinkFormat<T> format(String mediaType, Class<T> itemType) {
        for (SinkFormat<?> format : formats) {
            if (format.mediaType().equalsIgnoreCase(mediaType)
                    && format.itemType().isAssignableFrom(itemType)) {
                return (SinkFormat<T>) format;
            }
        }
        throw new IllegalArgumentException("No SinkFormat writes " + itemType.getName() + " as " + mediaType);
    }

    @SuppressWarnings("unchecked") // A class literal cannot have a type argument.
    private static List<SinkFormat<?>> loadFormats(List<SinkFormat<?>> registered) {
        List<SinkFormat<?>> all =
                new ArrayList<>(Extensions.load((Class<SinkFormat<?>>) (Class<?>) SinkFormat.class, registered));
        all.add(new EventStreamFormat());
        return List.copyOf(all);
    }

    /** Collects routes, in any order. A malformed pattern is an {@link IllegalArgumentException}. */
    public static final class Builder {
        private final List<Endpoint> endpoints = new ArrayList<>();
        private final List<Predicate<Call>> hooks = new ArrayList<>();
        private final List<SinkFormat<?>> formats = new ArrayList<>();
        private Route fallback = Router::answerUnrouted;

        private Builder() {}

        /** Adds a route for GET, and for HEAD unless that has its own. */
        public Builder get(String pattern, Route route) {
            return route(HttpMethod.GET, pattern, route);
        }

        /** Adds a route for POST. */
        public Builder post(String pattern, Route route) {
            return route(HttpMethod.POST, pattern, route);
        }

        /** Adds a route for PUT. */
        public Builder put(String pattern, Route route) {
            return route(HttpMethod.PUT, pattern, route);
        }

        /** Adds a route for DELETE. */
        public Builder delete(String pattern, Route route) {
            return route(HttpMethod.DELETE, pattern, route);
        }

        /** Adds a route for one method. */
        public Builder route(HttpMethod method, String pattern, Route route) {
            endpoints.add(Endpoint.of(requireNonNull(method, "method"), pattern, route));
            return this;
        }

        /** Adds a route for every method that has none of its own with this pattern. */
        public Builder any(String pattern, Route route) {
            endpoints.add(Endpoint.of(null, pattern, route));
            return this;
        }

        /**
         * Sets the route for requests that no pattern matches. These include CONNECT and {@code OPTIONS *}, which have
         * no path. The default answers CONNECT with 501, {@code OPTIONS *} with 200, and the rest with 404.
         */
        public Builder fallback(Route route) {
            fallback = requireNonNull(route, "route");
            return this;
        }

        /**
         * Adds a hook that sees each request before routing, after the hooks added earlier. It returns true to let the
         * request go on. Otherwise it must answer, now or later, or close the channel.
         */
        public Builder before(Predicate<Call> hook) {
            hooks.add(requireNonNull(hook, "hook"));
            return this;
        }

        /** Adds a format for {@link Call#sink}, beside those that {@link java.util.ServiceLoader} finds. */
        public Builder sinkFormat(SinkFormat<?> format) {
            formats.add(requireNonNull(format, "format"));
            return this;
        }

        /**
         * Builds the router.
         *
         * @throws IllegalArgumentException if two routes have the same method and match the same paths
         */
        public Router build() {
            return new Router(this);
        }
    }
}
