package dev.tautwire.netty.internal;

import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.LastHttpContent;
import org.jspecify.annotations.Nullable;

/** Tells messages apart by their usual classes first, since interfaces are slow to test on JDK 17 (JDK-8180450). */
public final class MessageTypes {
    private MessageTypes() {}

    public static @Nullable HttpRequest asRequest(Object message) {
        if (message instanceof DefaultHttpRequest request) {
            return request;
        }
        return !isPlainContent(message) && message instanceof HttpRequest request ? request : null;
    }

    public static @Nullable HttpResponse asResponse(Object message) {
        if (message instanceof DefaultHttpResponse response) {
            return response;
        }
        return !isPlainContent(message) && message instanceof HttpResponse response ? response : null;
    }

    public static @Nullable HttpContent asContent(Object message) {
        if (message == LastHttpContent.EMPTY_LAST_CONTENT) {
            return LastHttpContent.EMPTY_LAST_CONTENT;
        }
        if (message instanceof DefaultHttpContent piece) {
            return piece;
        }
        if (message instanceof DefaultFullHttpResponse full) {
            return full;
        }
        return message.getClass() != DefaultHttpRequest.class && message instanceof HttpContent piece ? piece : null;
    }

    /** Whether a message ends here. */
    public static boolean isLast(Object message) {
        return message == LastHttpContent.EMPTY_LAST_CONTENT
                || message instanceof DefaultFullHttpResponse
                || (message.getClass() != DefaultHttpRequest.class
                        && message.getClass() != DefaultHttpContent.class
                        && message instanceof LastHttpContent);
    }

    /** Whether the final response is still to come after this one. */
    public static boolean isInterim(HttpResponse response) {
        int status = response.status().code();
        return status < 200 && status >= 100 && status != 101;
    }

    private static boolean isPlainContent(Object message) {
        return message == LastHttpContent.EMPTY_LAST_CONTENT || message.getClass() == DefaultHttpContent.class;
    }
}
