package dev.tautwire.netty.internal.report;

import dev.tautwire.netty.ViolationReport;
import dev.tautwire.netty.internal.ServerEvents;
import dev.tautwire.wire.Http1Exception;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.HttpRequest;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What an audit has found, kept until the codec may call handlers. */
public class Findings {
    public static final String UNMANAGED = "manageConnection=false";

    public static final String ANY_END = "strictEndOfInput=false";

    private record Finding(
            Http1Exception cause,
            @Nullable String setting,
            @Nullable HttpRequest request) {}

    private @Nullable List<Finding> pending;

    public final void add(Http1Exception cause, @Nullable String setting, @Nullable HttpRequest request) {
        if (pending == null) {
            pending = new ArrayList<>(1);
        }
        pending.add(new Finding(cause, setting, request));
    }

    /** Logs each finding, and fires it as a {@link ViolationReport}. */
    public final void publish(ChannelHandlerContext ctx) {
        List<Finding> found = pending;
        if (found == null) {
            return;
        }
        pending = null;
        for (Finding finding : found) {
            ViolationReport report = ServerEvents.get()
                    .report(
                            finding.cause,
                            finding.setting,
                            finding.request,
                            ctx.channel().remoteAddress());
            String kind = finding.cause.kind() + " " + finding.cause.status() + " " + finding.setting;
            ThrottledLog.SHARED.warn(kind, report::toString, ctx.channel().eventLoop());
            ctx.fireUserEventTriggered(report);
        }
    }
}
