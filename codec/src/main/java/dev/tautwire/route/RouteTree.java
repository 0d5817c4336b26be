package dev.tautwire.route;

import io.netty.handler.codec.http.HttpMethod;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The routes under one path prefix. From the left, a literal segment is tried before a wildcard, and that before **. */
final class RouteTree {
    private final Map<String, RouteTree> literals = new HashMap<>();
    private @Nullable RouteTree anyOne;
    private @Nullable RouteTree rest;
    /** The key null stands for any method. */
    private final Map<@Nullable HttpMethod, Endpoint> endpoints = new HashMap<>();

    static RouteTree of(List<Endpoint> endpoints) {
        RouteTree asTyped = new RouteTree();
        for (Endpoint endpoint : endpoints) {
            if (!asTyped.add(endpoint)) {
                throw new IllegalArgumentException("Two routes for one method match " + endpoint.patternText());
            }
        }
        RouteTree root = new RouteTree();
        endpoints.stream().filter(endpoint -> !endpoint.hasBraces()).forEach(root::add);
        endpoints.stream().filter(Endpoint::hasBraces).forEach(root::addWithBraces);
        return root;
    }

    /** Braces are also valid literal text, so those that cannot be a parameter get a warning and not an error. */
    private void addWithBraces(Endpoint typed) {
        Endpoint converted = typed.withBracesAsParameters();
        if (!add(converted)) {
            add(typed);
            warnOfLiteralBraces(typed, "another route already matches " + converted.patternText());
        } else if (converted.hasBraces()) {
            warnOfLiteralBraces(typed, "a parameter is a whole segment with a name of its own, such as {id}");
        }
    }

    private static void warnOfLiteralBraces(Endpoint endpoint, String reason) {
        RouterHandler.LOG.log(
                System.Logger.Level.WARNING,
                "The route " + endpoint.patternText() + " has braces that are matched as literal text: " + reason);
    }

    /** Returns false if another route has this method and matches the same paths. */
    private boolean add(Endpoint endpoint) {
        RouteTree node = this;
        for (String segment : endpoint.pattern()) {
            node = node.child(segment);
        }
        return node.endpoints.putIfAbsent(endpoint.method(), endpoint) == null;
    }

    private RouteTree child(String segment) {
        if (segment.equals(Endpoint.REST)) {
            rest = rest == null ? new RouteTree() : rest;
            return rest;
        }
        if (Endpoint.matchesAnyOne(segment)) {
            anyOne = anyOne == null ? new RouteTree() : anyOne;
            return anyOne;
        }
        return literals.computeIfAbsent(segment, unused -> new RouteTree());
    }

    @Nullable
    Endpoint find(HttpMethod method, List<String> path) {
        return path.isEmpty() ? null : search(path, 0, node -> node.endpointFor(method));
    }

    /** Whether a route matches the path, for any method. */
    boolean matches(List<String> path) {
        return !path.isEmpty() && search(path, 0, RouteTree::anyEndpoint) != null;
    }

    /** The methods of all routes that match the path, which at least one does. */
    Set<String> allowedMethods(List<String> path) {
        Set<String> allowed = new TreeSet<>();
        search(path, 0, node -> {
            node.endpoints.keySet().forEach(method -> allowed.add(String.valueOf(method)));
            return null;
        });
        if (allowed.contains("GET")) {
            allowed.add("HEAD");
        }
        return allowed;
    }

    /** Visits the nodes that match, best first, until one yields an endpoint. */
    private @Nullable Endpoint search(List<String> path, int index, Visitor visitor) {
        Endpoint found;
        if (index == path.size()) {
            found = visitor.visit(this);
        } else {
            RouteTree literal = literals.isEmpty() ? null : literals.get(path.get(index));
            found = literal == null ? null : literal.search(path, index + 1, visitor);
            if (found == null && anyOne != null && !path.get(index).isEmpty()) {
                found = anyOne.search(path, index + 1, visitor);
            }
        }
        return found == null && rest != null ? visitor.visit(rest) : found;
    }

    private @Nullable Endpoint endpointFor(HttpMethod method) {
        Endpoint endpoint = endpoints.get(method);
        if (endpoint == null && method.equals(HttpMethod.HEAD)) {
            endpoint = endpoints.get(HttpMethod.GET);
        }
        return endpoint == null ? endpoints.get(null) : endpoint;
    }

    private @Nullable Endpoint anyEndpoint() {
        return endpoints.isEmpty() ? null : endpoints.values().iterator().next();
    }

    private interface Visitor {
        @Nullable
        Endpoint visit(RouteTree node);
    }
}
