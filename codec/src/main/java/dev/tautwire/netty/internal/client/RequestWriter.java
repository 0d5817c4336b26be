package dev.tautwire.netty.internal.client;

import dev.tautwire.connection.internal.ClientLife.Fact;
import dev.tautwire.connection.internal.ClientLife.Reading;
import dev.tautwire.connection.internal.ClientLife.Writing;
import dev.tautwire.connection.internal.Policy;
import dev.tautwire.netty.internal.encode.HttpObjectWriter;
import dev.tautwire.netty.internal.encode.WriteOutcome;
import dev.tautwire.netty.internal.headers.ReceivedFraming;
import dev.tautwire.netty.internal.report.Findings;
import dev.tautwire.netty.internal.report.OutputAudit;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.head.KnownField;
import dev.tautwire.wire.internal.HeadAccess;
import dev.tautwire.wire.internal.OutgoingFraming;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.concurrent.EventExecutor;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** Turns requests into bytes, and reports what was sent. It runs on the executor of the handler that it is made for. */
public final class RequestWriter extends HttpObjectWriter<HttpRequest> {
    private final ChannelHandlerContext ctx;
    private final Policy policy;
    private final ClientConnection connection;
    private final ClientExchanges exchanges;

    /** Becomes the outbound half of the connection. */
    public RequestWriter(ChannelHandlerContext ctx, Http1Config config, ClientConnection connection) {
        this.ctx = ctx;
        this.policy = Policy.of(config, Policy.Shape.CLIENT);
        this.connection = connection;
        this.exchanges = connection.exchanges;
        audit = OutputAudit.of(policy);
        connection.encoderAdded(ctx);
    }

    /** Whether an encoder could go on with another writer, since this one is between requests and has no decoder. */
    public boolean isUnpaired() {
        return exchanges.reading() == Reading.UNSEEN && !exchanges.isInsideRequest();
    }

    public void send(Object message, ChannelPromise promise) {
        if (exchanges.writing() == Writing.TUNNEL) {
            prepareForTunnel(message);
        }
        ChannelPromise watched = connection.errors.watch(ctx, message, promise);
        if (!joinBatch(message, watched) && write(ctx, message, watched) instanceof WriteOutcome.Refused refused) {
            closeIfCutOff();
            refused.failPromise();
        } else {
            connection.written();
        }
        publishReports(ctx);
    }

    /** A request refused whole leaves the connection as it was. Half of one cannot be taken back. */
    private void closeIfCutOff() {
        if (exchanges.isInsideRequest()) {
            exchanges.report(Fact.REQUEST_CUT_OFF);
            passOnBatch(ctx);
            ctx.close();
        }
    }

    /** The stock encoder goes on encoding requests after a switch. */
    private void prepareForTunnel(Object message) {
        if (!policy.encodesAfterSwitch) {
            switchToRaw();
        } else if (!isInsideMessage()) {
            if (asHead(message) != null) {
                expectHead();
            } else {
                switchToRaw();
            }
        }
    }

    /** A close that only answers the peer's is not ours, and leaves the response under way to be judged. */
    public void close(ChannelPromise promise) {
        passOnBatch(ctx);
        if (ctx.channel().isOpen() && !connection.isEndOfBodyOnItsWay()) {
            connection.closeAsked();
        }
        ctx.close(promise);
    }

    public void flush() {
        flush(ctx);
    }

    public void readAsked() {
        connection.readAsked();
    }

    public void encoderRemoved() {
        handlerRemoved(ctx);
        connection.encoderRemoved(ctx);
    }

    @Override
    protected @Nullable HttpRequest asHead(Object message) {
        if (message instanceof DefaultHttpRequest request) {
            return request;
        }
        return message instanceof HttpRequest request ? request : null;
    }

    @Override
    protected int encodeHead(HeadWriter writer, HttpRequest request, long knownLength) {
        boolean forwardedEmpty = knownLength == 0 && ReceivedFraming.wasAbsent(request);
        long length = forwardedEmpty ? OutgoingFraming.ARRIVED_UNFRAMED : knownLength;
        if (audit != null) {
            audit.begin(request);
        }
        writeHead(writer, request, policy);
        if (audit != null) {
            auditHead(audit, writer, request, length);
        }
        exchanges.beginRequest(request, writer, body, length, policy);
        return BODY;
    }

    private static void writeHead(HeadWriter writer, HttpRequest request, Policy policy) {
        HttpVersion version = request.protocolVersion();
        HeadAccess.get()
                .startRequest(
                        writer,
                        request.method().name(),
                        target(request.uri(), policy),
                        minorVersion(version, policy),
                        policy.sentLeniencies,
                        labelOf(version, policy),
                        policy.sendsAsWritten);
        addFields(writer, request.headers());
        // A missing Host is the server's to refuse, as with the stock codec; an ambiguous one could be misrouted.
        if (policy.checksSentHost && writer.request().fields().contains(KnownField.HOST)) {
            writer.requireHost();
        }
    }

    private void auditHead(OutputAudit audit, HeadWriter writer, HttpRequest request, long length) {
        if (!audit.isPlain(writer, writer.request(), request.protocolVersion(), length)) {
            audit.writeStrictly((strict, strictBody) -> {
                writeHead(strict, request, Policy.of(Http1Config.defaults(), Policy.Shape.CLIENT));
                OutgoingFraming.frameRequest(strict, strictBody, length);
            });
        }
        if (exchanges.isEndingOrSwitching()) {
            audit.fail(ClientExchanges.outOfTurnRequest(), Findings.UNMANAGED);
        }
    }

    /** As the stock encoder spells it: in UTF-8, and with {@code /} for an empty path (RFC 9112 section 3.2.1). */
    private static String target(String uri, Policy policy) {
        String target =
                isAscii(uri) ? uri : new String(uri.getBytes(StandardCharsets.UTF_8), StandardCharsets.ISO_8859_1);
        if (target.startsWith("/")) {
            return target;
        }
        if (target.isEmpty() || (!policy.sendsAsWritten && target.startsWith("?"))) {
            return '/' + target;
        }
        int scheme = target.indexOf("://");
        // The stock encoder takes whatever precedes "://" for a scheme, even nothing or part of a query.
        if (scheme < 0 || (!policy.sendsAsWritten && (scheme == 0 || target.lastIndexOf('?', scheme) >= 0))) {
            return target;
        }
        int query = target.indexOf('?', scheme);
        int pathEnd = query < 0 ? target.length() : query;
        boolean pathMissing = target.lastIndexOf('/', pathEnd) == scheme + 2;
        return pathMissing ? target.substring(0, pathEnd) + '/' + target.substring(pathEnd) : target;
    }

    private static boolean isAscii(String text) {
        int all = 0;
        for (int i = 0; i < text.length(); i++) {
            all |= text.charAt(i);
        }
        return all < 0x80;
    }

    @Override
    protected Policy policy() {
        return policy;
    }

    @Override
    protected EventExecutor executor() {
        return ctx.executor();
    }

    @Override
    protected boolean isClosed() {
        return !exchanges.acceptsWrites(policy) || !ctx.channel().isOpen();
    }

    @Override
    protected void ending(ChannelPromise promise) {
        if (exchanges.endRequest()) {
            connection.upgradeOffered();
        }
    }
}
