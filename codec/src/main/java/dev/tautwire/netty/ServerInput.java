package dev.tautwire.netty;

import dev.tautwire.connection.internal.Exchange;
import dev.tautwire.netty.internal.channel.HalfClosedEpoll;
import dev.tautwire.netty.internal.channel.ReadGate;
import dev.tautwire.netty.internal.decode.DecoderOptions;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Violation;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.http.HttpExpectationFailedEvent;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The inbound half of a server connection. It buffers input and decides what becomes of it: decoded, held until the
 * session wants another request, passed on to another protocol, or discarded.
 */
final class ServerInput extends ByteToMessageDecoder {
    private final Http1Config config;
    private final ServerSession session;
    private final RequestDecoder requests;
    private final ReadGate gate = new ReadGate();

    private @Nullable ChannelHandlerContext context;
    private boolean decoding;
    private boolean received;
    private boolean delivered;
    private boolean resumeScheduled;
    private boolean tunnelling;
    private boolean discarding;
    private boolean shutdownWithheld;
    private long discarded;

    ServerInput(DecoderOptions options, ServerSession session, boolean marksUpgrades) {
        this.config = options.config();
        this.session = session;
        this.requests = new RequestDecoder(options, session, marksUpgrades);
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        context = ctx;
        session.attach(this);
    }

    @Override
    protected void handlerRemoved0(ChannelHandlerContext ctx) {
        session.detachInput();
        requests.stop();
        requests.withdrawMarkers();
        gate.resume(ctx);
        if (shutdownWithheld) {
            shutdownWithheld = false;
            ctx.fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) throws Exception {
        if (!(message instanceof ByteBuf bytes)) {
            ctx.fireChannelRead(message);
            return;
        }
        received = true;
        decodeWith(ctx, bytes);
    }

    private void decodeWith(ChannelHandlerContext ctx, ByteBuf more) throws Exception {
        boolean nested = decoding;
        decoding = true;
        try {
            super.channelRead(ctx, more);
        } catch (Exception | Error failure) {
            // Bytes may be missing now, so nothing after them can be framed.
            discard();
            ctx.close();
            throw failure;
        } finally {
            decoding = nested;
            session.passOnBatch();
        }
        if (!nested && !ctx.isRemoved()) {
            afterDecoding(ctx);
        }
    }

    @Override
    protected void decode(ChannelHandlerContext ctx, ByteBuf in, List<Object> out) {
        if (tunnelling && !requests.isInsideBody() && !discarding) {
            delivered = true;
            ctx.fireChannelRead(in.readRetainedSlice(in.readableBytes()));
        } else if (!discarding && !isHolding()) {
            delivered |= requests.decode(ctx, in);
        }
        if (discarding) {
            discarded += in.readableBytes();
            in.skipBytes(in.readableBytes());
        }
    }

    private boolean isHolding() {
        return !requests.isInsideBody() && !tunnelling && !discarding && !session.wantsRequest();
    }

    private void afterDecoding(ChannelHandlerContext ctx) {
        int buffered = actualReadableBytes();
        boolean held = buffered > 0 && isHolding();
        if (held && buffered >= config.maxReadAhead()) {
            gate.pause(ctx);
        } else {
            gate.resume(ctx);
        }
        if (discarded > config.maxLingerBytes()) {
            tooMuchDiscarded(ctx);
        }
        if (shutdownWithheld && !held) {
            shutdownWithheld = false;
            requests.endOfInput(buffered);
            discard();
            ctx.fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);
            session.endOfInput();
        }
    }

    private void tooMuchDiscarded(ChannelHandlerContext ctx) {
        if (session.isLingering()) {
            ctx.close();
        } else {
            // The last response is not out yet.
            gate.pause(ctx);
        }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext ctx) {
        gate.restoreAutoRead(ctx);
        if (!decoding) {
            discardSomeReadBytes();
        }
        // As with any decoder, a read() that has yielded no message is repeated.
        boolean readAgain = received
                && (!delivered || discarding)
                && !ctx.channel().config().isAutoRead();
        received = false;
        delivered = false;
        if (readAgain) {
            gate.read(ctx);
        }
        ctx.fireChannelReadComplete();
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext ctx) {
        resume();
        ctx.fireChannelWritabilityChanged();
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        if (event instanceof ChannelInputShutdownEvent) {
            HalfClosedEpoll.keepWritable(ctx.channel());
            // The superclass would drop held requests, and a handler might close on seeing this before them.
            shutdownWithheld = true;
            // A request whose turn has just come may still be waiting for the task that decodes it.
            decodeHeldInput();
            return;
        }
        if (event instanceof HttpExpectationFailedEvent && requests.isInsideBody()) {
            session.failExpectation();
        }
        ctx.fireUserEventTriggered(event);
    }

    @Override
    public void channelInactive(ChannelHandlerContext ctx) {
        shutdownWithheld = false;
        discard();
        ctx.fireChannelInactive();
    }

    ChannelHandlerContext context() {
        return Objects.requireNonNull(context);
    }

    void read(ChannelHandlerContext ctx) {
        gate.read(ctx);
    }

    ConnectionPhase phase() {
        Exchange latest = session.latestExchange();
        if (latest != null && latest.hasSwitched()) {
            return ConnectionPhase.SWITCHED;
        }
        if (latest != null && requests.isInsideBody()) {
            return latest.awaitsContinue() ? ConnectionPhase.RESPONDING : ConnectionPhase.READING_BODY;
        }
        if (resumeScheduled || (actualReadableBytes() > 0 && isHolding())) {
            return ConnectionPhase.RESPONDING;
        }
        if (requests.isInsideHead()) {
            return ConnectionPhase.READING_HEAD;
        }
        return latest == null ? ConnectionPhase.IDLE : ConnectionPhase.RESPONDING;
    }

    void refuse(Violation kind) {
        if (context == null) {
            throw new IllegalStateException("the codec is not in a pipeline");
        }
        if (!discarding && phase() != ConnectionPhase.SWITCHED) {
            requests.refuse(kind);
        }
    }

    /** Whether the peer has sent, or is known to be sending, bytes that have not been decoded. */
    boolean hasUnreadInput() {
        return !tunnelling && (requests.isInsideBody() || discarded > 0 || actualReadableBytes() > 0);
    }

    boolean isDecodingWithMoreToCome() {
        return decoding && actualReadableBytes() > 0;
    }

    /** Whether removal now would hand buffered bytes on at once, rather than after the current message. */
    boolean wouldReleaseBytes() {
        return !decoding && actualReadableBytes() > 0;
    }

    /** Drops what is buffered and all that follows. */
    void discard() {
        discarding = true;
        requests.stop();
        if (!decoding) {
            discarded += actualReadableBytes();
            internalBuffer().skipBytes(actualReadableBytes());
        }
    }

    /** Keeps reading, whatever the application chose, so that the peer can finish and see our close. */
    void drain() {
        discard();
        discarded = Math.min(discarded, 1);
        gate.resume(context());
        context().read();
    }

    /** Passes on, as it is, whatever follows the current request. */
    void openTunnel() {
        tunnelling = true;
        resume();
    }

    /** Decodes held input, if it may be by now. In a task, so that a write never re-enters the application. */
    void resume() {
        if (!decoding && !resumeScheduled && actualReadableBytes() > 0 && !isHolding()) {
            resumeScheduled = true;
            context().executor().execute(this::decodeHeldInput);
        }
    }

    private void decodeHeldInput() {
        resumeScheduled = false;
        ChannelHandlerContext ctx = context();
        if (ctx.isRemoved() || decoding) {
            return;
        }
        try {
            decodeWith(ctx, Unpooled.EMPTY_BUFFER);
        } catch (Exception | Error failure) {
            ctx.fireExceptionCaught(failure);
        }
        gate.restoreAutoRead(ctx);
        if (delivered) {
            delivered = false;
            ctx.fireChannelReadComplete();
        }
    }
}
