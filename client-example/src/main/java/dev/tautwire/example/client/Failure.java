package dev.tautwire.example.client;

import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.RemoteProtocolException;
import io.netty.handler.codec.CodecException;
import io.netty.handler.ssl.NotSslRecordException;
import java.security.cert.CertificateException;
import java.util.Objects;
import javax.net.ssl.SSLException;

/** Why a URL was not fetched, with curl's exit status for it. */
final class Failure extends Exception {
    static final int UNSUPPORTED_SCHEME = 1;
    static final int USAGE = 2;
    static final int BAD_URL = 3;
    static final int UNKNOWN_HOST = 6;
    static final int CANNOT_CONNECT = 7;
    static final int BAD_RESPONSE = 8;
    static final int CUT_OFF = 18;
    static final int CANNOT_WRITE = 23;
    static final int CANNOT_READ = 26;
    static final int TIMED_OUT = 28;
    static final int TLS = 35;
    static final int NO_RESPONSE = 52;
    static final int CONNECTION_LOST = 56;
    static final int UNTRUSTED = 60;
    static final int BAD_COMPRESSION = 61;
    static final int BAD_CACERT = 77;

    private static final long serialVersionUID = 1L;

    final int status;

    Failure(int status, String message) {
        super(message);
        this.status = status;
    }

    Failure(int status, String what, Throwable why) {
        this(
                status,
                what + ": "
                        + Objects.requireNonNullElse(
                                why.getMessage(), why.getClass().getSimpleName()));
    }

    /** Explains what went wrong on a connection. */
    static Failure of(Throwable error) {
        Throwable cause = error instanceof CodecException && error.getCause() != null ? error.getCause() : error;
        if (cause instanceof RemoteProtocolException fault) {
            int status = switch (fault.kind()) {
                case MISSING_RESPONSE -> NO_RESPONSE;
                case INCOMPLETE_HEAD, INCOMPLETE_BODY -> CUT_OFF;
                default -> BAD_RESPONSE;
            };
            return new Failure(status, "Bad response", fault);
        } else if (cause instanceof LocalProtocolException) {
            return new Failure(USAGE, "Bad request", cause);
        } else if (cause instanceof NotSslRecordException) {
            return new Failure(TLS, "The server does not speak TLS");
        } else if (cause instanceof SSLException) {
            return new Failure(cause.getCause() instanceof CertificateException ? UNTRUSTED : TLS, "TLS failed", cause);
        }
        return new Failure(CONNECTION_LOST, "Transfer failed", cause);
    }

    /** Prints one line, whatever a peer has put in the message, and returns the status. */
    int report(Console console) {
        console.err()
                .println("client-example: (" + status + ") "
                        + String.valueOf(getMessage()).replaceAll("\\p{Cc}+", " "));
        return status;
    }
}
