package dev.tautwire.perf.growth;

import dev.tautwire.netty.HopByHop;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpUtil;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/** What the handler does with a request. */
enum Use {
    ANSWER("answers"),
    ANSWER_LATER("answers in a later task"),
    EDIT("reads all, edits a few"),
    LOOK_UP("looks up each name"),
    REMOVE("removes each field by name"),
    SET("sets each field"),
    HOP_BY_HOP("removes hop-by-hop fields"),
    SEND_REST("removes every other field, sends the rest");

    final String label;

    Use(String label) {
        this.label = label;
    }

    boolean appliesTo(Shape shape) {
        return switch (this) {
            case ANSWER -> true;
            case ANSWER_LATER -> shape == Shape.PIPELINED;
            case EDIT -> shape != Shape.CHUNKS && shape != Shape.PIPELINED;
            case LOOK_UP, REMOVE, SET, HOP_BY_HOP, SEND_REST -> shape.hasManyFields();
        };
    }

    /** Returns a number that depends on all that was read. */
    int apply(HttpRequest request) {
        return switch (this) {
            case ANSWER, ANSWER_LATER -> HttpUtil.isKeepAlive(request) ? 1 : 0;
            case EDIT -> edit(request.headers());
            case LOOK_UP -> lookUp(request.headers());
            case REMOVE -> removeEach(request.headers());
            case SET -> setEach(request.headers());
            case HOP_BY_HOP -> HopByHop.removeFrom(request.headers()).size();
            case SEND_REST -> removeEveryOther(request.headers());
        };
    }

    private static int edit(HttpHeaders headers) {
        int read = headers.remove(HttpHeaderNames.HOST).names().size();
        String last = "";
        for (Map.Entry<String, String> field : headers) {
            read += field.getValue().length();
            last = field.getKey();
        }
        read += headers.getAll(last).size();
        return read + headers.set(last, "replaced").add("Via", "1.1 a").size();
    }

    private static int removeEach(HttpHeaders headers) {
        List<Map.Entry<String, String>> fields = headers.entries();
        fields.forEach(field -> headers.remove(field.getKey()));
        return fields.size() - headers.size();
    }

    private static int setEach(HttpHeaders headers) {
        headers.entries().forEach(field -> headers.set(field.getKey(), field.getValue()));
        return headers.size();
    }

    private static int removeEveryOther(HttpHeaders headers) {
        int seen = 0;
        for (String name : headers.names()) {
            for (Iterator<String> values = headers.valueStringIterator(name); values.hasNext(); ) {
                values.next();
                if (seen++ % 2 == 1) {
                    values.remove();
                }
            }
        }
        return headers.size();
    }

    private static int lookUp(HttpHeaders headers) {
        int read = 0;
        for (String name : headers.names()) {
            read += headers.getAll(name).size();
        }
        return read;
    }
}
