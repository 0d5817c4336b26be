package dev.tautwire.handler.internal;

import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.Violation;
import io.netty.channel.socket.ChannelOutputShutdownException;
import io.netty.channel.unix.Errors;
import io.netty.handler.codec.CodecException;
import io.netty.handler.codec.PrematureChannelClosureException;
import java.io.IOException;
import java.net.SocketException;
import java.nio.channels.ClosedChannelException;
import javax.net.ssl.SSLException;

/** Tells the exceptions that any peer can cause, by resetting, leaving or breaking off TLS, from an application's own. */
public final class Departures {
    private Departures() {}

    /** Whether the write of a 101 failed because the client sent its WebSocket handshake in HTTP/1.0. */
    public static boolean isRefusedHandshake(Throwable cause) {
        return cause.getCause() instanceof LocalProtocolException refused
                && refused.kind() == Violation.WEBSOCKET_NEEDS_HTTP_1_1;
    }

    /** Whether this is how Netty or the JDK reports a connection that has been lost. */
    public static boolean isReportedBy(Throwable failure) {
        Throwable wrapped = failure instanceof CodecException ? failure.getCause() : null;
        return isLoss(failure) || (wrapped != null && isLoss(wrapped));
    }

    /** Whether Netty's HTTP/2 codec raised this for a broken rule or a lost connection, and not for a handler's bug. */
    public static boolean isHttp2Fault(Throwable failure) {
        Throwable cause = failure.getCause();
        // By name, because the HTTP/2 jar is optional. The subclasses are nested in this class.
        return failure.getClass().getName().startsWith("io.netty.handler.codec.http2.Http2Exception")
                && (cause == null || isReportedBy(cause));
    }

    private static boolean isLoss(Throwable failure) {
        return failure instanceof ClosedChannelException
                || failure instanceof PrematureChannelClosureException
                || failure instanceof ChannelOutputShutdownException
                || failure instanceof SSLException
                || failure instanceof Errors.NativeIoException
                // Its subclasses are failures to bind or connect, which concern some other socket.
                || failure.getClass() == SocketException.class
                || isFromNio(failure);
    }

    /** NIO reports a broken pipe as a bare IOException, with a message in the system's language. */
    private static boolean isFromNio(Throwable failure) {
        if (failure.getClass() != IOException.class) {
            return false;
        }
        for (StackTraceElement frame : failure.getStackTrace()) {
            if (frame.getClassName().startsWith("io.netty.channel.socket.nio.")) {
                return true;
            }
            if (!frame.getClassName().startsWith("sun.nio.ch.")
                    && !frame.getClassName().startsWith("io.netty.")) {
                return false;
            }
        }
        return false;
    }
}
