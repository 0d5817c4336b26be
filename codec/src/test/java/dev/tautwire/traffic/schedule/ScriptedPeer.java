package dev.tautwire.traffic.schedule;

import dev.tautwire.traffic.schedule.Exchange.Kind;
import dev.tautwire.traffic.socket.Peer;
import dev.tautwire.wire.Role;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.PrematureChannelClosureException;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;

/** The far end of a schedule. It sends its script cut at any byte, and reads with the stock decoder. */
final class ScriptedPeer extends SimpleChannelInboundHandler<Object> {
    final Journal journal = new Journal();
    private final Queue<Part> parts;
    private final Exchange last;
    private final ChannelHandler decoder;
    private final StringBuilder sent = new StringBuilder();
    private Peer peer;
    private int offsetInPart;
    private boolean eager;
    private volatile Throwable unreadable;

    ScriptedPeer(Role role, List<Exchange> exchanges) {
        parts = new ArrayDeque<>(Script.ofPeer(role, exchanges));
        last = exchanges.get(exchanges.size() - 1);
        decoder = role == Role.SERVER ? new HttpRequestDecoder() : new TunnelAwareDecoder();
    }

    void attachTo(Peer connected) {
        peer = connected;
        peer.channel().pipeline().addLast(decoder, this);
    }

    /** Sends what is due, up to a number of bytes, in one write. */
    synchronized void send(int limit) {
        StringBuilder bytes = new StringBuilder();
        while (bytes.length() < limit
                && !parts.isEmpty()
                && parts.element().due().test(journal)) {
            Part part = parts.element();
            int count = Math.min(limit - bytes.length(), part.wire().length() - offsetInPart);
            bytes.append(part.wire(), offsetInPart, offsetInPart + count);
            offsetInPart += count;
            if (offsetInPart == part.wire().length()) {
                sent.append(parts.remove().entry());
                offsetInPart = 0;
            }
        }
        if (!bytes.isEmpty()) {
            peer.send(bytes.toString());
        }
    }

    /** Sends all that is due, now and whenever it has read something. */
    void sendEagerly() {
        eager = true;
        send(Integer.MAX_VALUE);
    }

    void end(Peer.Ending ending) {
        eager = false;
        peer.end(ending);
    }

    /** The entries of the parts that were sent to their last byte. */
    synchronized String sentInFull() {
        return sent.toString();
    }

    /** The most that the other end can have received: a part that is cut short does not end its message. */
    synchronized String sentAtMost() {
        return offsetInPart == 0 ? sentInFull() : sent + parts.element().entry().replace(Journal.END, "");
    }

    synchronized boolean isInsideAPart() {
        return offsetInPart > 0;
    }

    /** Why the stock decoder could not read the subject's output, or null. */
    Throwable unreadable() {
        return unreadable;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext ctx, Object message) {
        if (message instanceof HttpObject object
                && object.decoderResult().isFailure()
                && !(object.decoderResult().cause() instanceof PrematureChannelClosureException)) {
            unreadable = object.decoderResult().cause();
        }
        journal.record(message);
        if (message instanceof LastHttpContent && last.kind().switches() && journal.ends() > last.number()) {
            ctx.pipeline().remove(decoder);
        }
        if (eager) {
            sendEagerly();
        }
    }

    private final class TunnelAwareDecoder extends HttpResponseDecoder {
        @Override
        protected boolean isContentAlwaysEmpty(HttpMessage head) {
            return super.isContentAlwaysEmpty(head)
                    || (last.kind() == Kind.TUNNEL && head.headers().getInt(Journal.NUMBER, -1) == last.number());
        }
    }
}
