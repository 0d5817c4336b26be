package dev.tautwire.netty.internal.encode;

import dev.tautwire.connection.internal.Policy;
import dev.tautwire.netty.internal.InliningBarrier;
import dev.tautwire.netty.internal.headers.ReceivedFraming;
import dev.tautwire.netty.internal.report.OutputAudit;
import dev.tautwire.netty.internal.report.ThrottledLog;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.body.BodyEncoder;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.internal.BodyAccess;
import dev.tautwire.wire.internal.OutgoingFraming;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.channel.DefaultChannelProgressivePromise;
import io.netty.channel.FileRegion;
import io.netty.handler.codec.EncoderException;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.ReferenceCounted;
import io.netty.util.concurrent.EventExecutor;
import java.nio.channels.ClosedChannelException;
import org.jspecify.annotations.Nullable;

/**
 * Turns the parts of a message into bytes, in either direction. Each write is validated whole before a byte of it goes
 * out.
 *
 * @param <M> the kind of head that is sent; the other kind passes through
 */
public abstract class HttpObjectWriter<M extends HttpMessage> extends MessageSplitter<M> {
    // What may follow a head. Ints, since storing an enum constant in a long-lived object costs a collector barrier.
    /** Data, up to the end of the message. */
    protected static final int BODY = 0;
    /** The end of the message; data is dropped. */
    protected static final int NO_BODY = 1;
    /** Another head. The stock encoder wants an end first, so one is accepted. */
    protected static final int INTERIM = 2;
    /** Another protocol's bytes, as they are. */
    protected static final int RAW = 3;
    /** As {@link #INTERIM}, and the head itself is dropped. */
    protected static final int UNSENT_INTERIM = 4;
    /** As {@link #RAW}, but the data that was written together with the head is dropped. */
    protected static final int RAW_AFTER_HEAD = 5;

    private static final int HEAD = 6;

    protected final BodyEncoder body = new BodyEncoder();
    /** Null unless violations are reported. */
    protected @Nullable OutputAudit audit;

    private int expecting = HEAD;
    private final WriteSequencer sequencer = new WriteSequencer(this::partFailed);

    /** Encodes a message, taking ownership of it. The promise is completed, unless the outcome is a refusal. */
    public final @Nullable WriteOutcome write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        return WriteCall.write(this, ctx, message, promise);
    }

    @SuppressWarnings("serial")
    private static final class WriteCall extends InliningBarrier {
        static <M extends HttpMessage> int encodeHead(
                HttpObjectWriter<M> encoder, HeadWriter writer, M head, long knownLength) {
            return encoder.encodeHead(writer, head, knownLength);
        }

        static @Nullable WriteOutcome write(
                HttpObjectWriter<?> writer, ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
            writer.sequencer.finishUnderWay();
            return writer.split(ctx, message, promise);
        }
    }

    /**
     * The short cut for a small chunk behind one that is held. If this returns true it has taken the write, and has called
     * nobody. Otherwise nothing has changed.
     */
    public final boolean joinBatch(Object message, ChannelPromise promise) {
        return sequencer.hasBatch()
                && message.getClass() == DefaultHttpContent.class
                && holdable(false, false, promise) == WriteSequencer.HOLD_CHUNKS
                && !isClosed()
                && sequencer.joinChunk(((DefaultHttpContent) message).content(), promise);
    }

    @Override
    final void passThrough(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        sequencer.passOnBatch(ctx);
        ctx.write(message, promise);
    }

    @Override
    final @Nullable WriteOutcome writeParts(
            ChannelHandlerContext ctx,
            ReferenceCounted owner,
            @Nullable M head,
            ReferenceCounted data,
            @Nullable HttpHeaders trailers,
            ChannelPromise promise) {
        Throwable refusal = refusalOf(head != null);
        if (refusal != null) {
            owner.release();
            // The stock encoder fails these in silence, and hosts make use of that.
            if (refusal.getCause() != null && policy().framesMessages) {
                ThrottledLog.warnOfFailedWrite(ctx, refusal.getCause());
            }
            promise.tryFailure(refusal);
            return null;
        }
        // Bytes that have been counted must be sent, or the next message would be read in their place.
        if (!promise.setUncancellable()) {
            owner.release();
            return null;
        }
        if (head == null
                && trailers == null
                && needsNoFraming(null)
                && isOnlyItsData(owner, data)
                && !sequencer.hasBatch()
                && audit == null) {
            return passOnBare(ctx, (ByteBuf) data, promise);
        }
        EncodedWrite buffers;
        int holdable = WriteSequencer.HOLD_NOTHING;
        try {
            if (head == null && data instanceof ByteBuf piece && needsNoFraming(trailers)) {
                buffers = countBare(piece, trailers != null);
            } else {
                FramingScratch output = FramingScratch.begin();
                long length = encode(output, head, data, trailers);
                holdable = holdable(head != null, trailers != null, promise);
                boolean joins = holdable > 0 || (sequencer.hasBatch() && isPlain(promise) && isInsideMessage());
                buffers = sequencer.encode(ctx, output, data, length, joins);
            }
        } catch (RuntimeException | Error failure) {
            return refuse(ctx, owner, failure, promise);
        }
        if (audit != null) {
            auditBody(audit, data, trailers);
        }
        releaseEncoded(owner);
        // The state moves first, since a listener of the promise may write again at once.
        boolean switches = head != null && expecting == RAW;
        ChannelPromise sent = switches ? promise.unvoid() : promise;
        if (trailers != null && expecting != RAW) {
            endMessage(sent);
        }
        if (head != null && holdable != WriteSequencer.HOLD_MESSAGES) {
            sequencer.messageBegins();
        }
        sequencer.passOn(ctx, buffers, sent);
        if (sequencer.hasBatch()) {
            sequencer.holdOrPassOn(ctx, holdable, executor());
        }
        return switches ? new WriteOutcome.Switched(sent) : null;
    }

    @SuppressWarnings("ReferenceEquality")
    private static boolean isOnlyItsData(ReferenceCounted owner, ReferenceCounted data) {
        return data instanceof ByteBuf bytes
                && bytes.isReadable()
                && bytes.refCnt() > 0
                && (owner.getClass() == DefaultHttpContent.class || owner == data);
    }

    /** The short cut for most pieces that a proxy forwards. The message's own reference goes on with its data. */
    private @Nullable WriteOutcome passOnBare(ChannelHandlerContext ctx, ByteBuf piece, ChannelPromise promise) {
        try {
            body.account(piece.readableBytes(), false);
        } catch (LocalProtocolException tooLong) {
            return refuse(ctx, piece, tooLong, promise);
        }
        sequencer.passOn(ctx, EncodedWrite.whole(piece), promise);
        return null;
    }

    private WriteOutcome refuse(
            ChannelHandlerContext ctx, ReferenceCounted owner, Throwable failure, ChannelPromise promise) {
        ReferenceCountUtil.safeRelease(owner);
        expecting = HEAD;
        if (audit != null && failure instanceof LocalProtocolException refused) {
            audit.refused(refused);
        } else {
            ThrottledLog.warnOfFailedWrite(ctx, failure);
        }
        return new WriteOutcome.Refused(failure, promise);
    }

    private void auditBody(OutputAudit audit, ReferenceCounted data, @Nullable HttpHeaders trailers) {
        if (expecting == BODY) {
            audit.data(lengthOf(data), trailers != null);
        }
        if (trailers != null && !trailers.isEmpty()) {
            audit.writeStrictly((writer, unused) -> addFields(writer.startTrailers(), trailers));
        }
        if (trailers != null) {
            audit.end();
        }
    }

    /** Fires what the audit has found. Call after a write, when handlers may be called. */
    public final void publishReports(ChannelHandlerContext ctx) {
        if (audit != null) {
            audit.publish(ctx);
        }
    }

    private static long lengthOf(ReferenceCounted data) {
        return data instanceof ByteBuf bytes ? bytes.readableBytes() : ((FileRegion) data).count();
    }

    private boolean needsNoFraming(@Nullable HttpHeaders trailers) {
        return expecting == BODY && !body.isChunked() && (trailers == null || trailers.isEmpty());
    }

    /** The short cut for most pieces that a proxy forwards. */
    private EncodedWrite countBare(ByteBuf piece, boolean last) {
        body.account(piece.readableBytes(), last);
        return EncodedWrite.whole(piece.isReadable() ? piece.retain() : Unpooled.EMPTY_BUFFER);
    }

    /** Never throws, since the message has been counted and must be sent. */
    @SuppressWarnings("ReferenceEquality") // Only a short cut.
    static void releaseEncoded(ReferenceCounted owner) {
        try {
            // A shared empty message may have been released before. The stock encoder sends it all the same.
            if (owner != Unpooled.EMPTY_BUFFER && owner.refCnt() > 0) {
                owner.release();
            }
        } catch (RuntimeException releasedElsewhere) {
            // A part of it was, or another thread got there first. Nothing is left to free.
        }
    }

    /** How large a batch that has this write in it may grow before it is passed on. */
    private int holdable(boolean hasHead, boolean last, ChannelPromise promise) {
        if (!isPlain(promise) || !isInsideMessage()) {
            return WriteSequencer.HOLD_NOTHING;
        }
        if (hasHead) {
            return last && expectsMoreMessages() ? WriteSequencer.HOLD_MESSAGES : WriteSequencer.HOLD_NOTHING;
        }
        return !last && expecting == BODY && body.isChunked()
                ? WriteSequencer.HOLD_CHUNKS
                : WriteSequencer.HOLD_NOTHING;
    }

    /** The progress of a write that shares a buffer could not be told. */
    private static boolean isPlain(ChannelPromise promise) {
        return !(promise instanceof DefaultChannelProgressivePromise);
    }

    /** Whether small writes are held, to be passed on together. */
    public final boolean hasBatch() {
        return sequencer.hasBatch();
    }

    /** Whether a head has been written whose message has not ended. */
    public final boolean isInsideMessage() {
        return expecting == BODY || expecting == NO_BODY;
    }

    /** Inside a message, whether the peer has all of it, so that only its end remains to be written. */
    public final boolean isBodyComplete() {
        return expecting == NO_BODY || BodyAccess.get().isComplete(body);
    }

    public final void flush(ChannelHandlerContext ctx) {
        sequencer.flush(ctx);
    }

    /** Passes on whatever is held. Call before a close, and once no more messages are expected. */
    public final void passOnBatch(ChannelHandlerContext ctx) {
        sequencer.passOnBatch(ctx);
    }

    /** Passes on whatever is held, past any handler that has replaced the encoder. */
    public final void handlerRemoved(ChannelHandlerContext ctx) {
        sequencer.passOnBatchAfterRemoval(ctx);
    }

    private @Nullable Throwable refusalOf(boolean isHead) {
        if (isClosed()) {
            return new ClosedChannelException();
        }
        if (isHead ? expecting == HEAD || expecting == INTERIM : expecting != HEAD) {
            return null;
        }
        return new EncoderException(new IllegalStateException(
                isHead ? "a head was written before the last message ended" : "a body was written without a head"));
    }

    private void endMessage(ChannelPromise promise) {
        boolean wasInterim = expecting == INTERIM;
        expecting = HEAD;
        if (!wasInterim) {
            ending(promise);
        }
    }

    /** Writes the framing into the output, and returns how much of the data is to be sent. */
    private long encode(
            FramingScratch output, @Nullable M head, ReferenceCounted data, @Nullable HttpHeaders trailers) {
        long length = lengthOf(data);
        if (trailers != null && !trailers.isEmpty()) {
            output.setTrailers(trailers, policy());
        }
        if (head != null) {
            expecting = WriteCall.encodeHead(
                    this, output.head, head, wholeLength(head, length, trailers != null, output.hasTrailers()));
            if (expecting == UNSENT_INTERIM) {
                expecting = INTERIM;
            } else {
                output.finishHead();
            }
        }
        if (expecting != BODY && expecting != RAW) {
            length = 0;
            if (expecting == RAW_AFTER_HEAD) {
                expecting = RAW;
            }
        }
        frame(output, length, trailers);
        return length;
    }

    private static long wholeLength(HttpMessage head, long length, boolean whole, boolean hasTrailers) {
        if (hasTrailers && !head.headers().contains(HttpHeaderNames.CONTENT_LENGTH)) {
            return OutgoingFraming.CHUNKS_WANTED;
        }
        if (whole) {
            return length;
        }
        return ReceivedFraming.wasAbsent(head) ? OutgoingFraming.ARRIVED_UNFRAMED : OutgoingFraming.UNKNOWN_LENGTH;
    }

    private void frame(FramingScratch output, long length, @Nullable HttpHeaders trailers) {
        if (expecting == BODY) {
            body.account(length, trailers != null);
        }
        if (expecting != BODY || !body.isChunked()) {
            output.dropTrailers();
            return;
        }
        output.frameChunk(length);
        if (trailers != null && !output.hasTrailers()) {
            output.setTrailers(trailers, policy());
        }
    }

    /** From now on, data is written as it is. */
    protected final void switchToRaw() {
        expecting = RAW;
    }

    /** Makes way for a message of the codec's own. */
    protected final void expectHead() {
        expecting = HEAD;
    }

    protected static void addFields(HeadWriter writer, HttpHeaders headers) {
        FramingScratch.addFields(writer, headers);
    }

    @SuppressWarnings("ReferenceEquality") // Only a short cut.
    protected static int minorVersion(HttpVersion version, Policy policy) {
        if (version == HttpVersion.HTTP_1_1) {
            return 1;
        }
        if ((version.majorVersion() != 1 || !version.protocolName().equals("HTTP"))
                && labelOf(version, policy) == null) {
            throw new LocalProtocolException(Violation.UNSUPPORTED_VERSION);
        }
        return version.majorVersion() > 1 || (version.majorVersion() == 1 && version.minorVersion() > 0) ? 1 : 0;
    }

    /** The text of a version other than HTTP/1.0 and HTTP/1.1, if it is to be sent as it is; or null. */
    @SuppressWarnings("ReferenceEquality") // Only a short cut.
    protected static @Nullable String labelOf(HttpVersion version, Policy policy) {
        boolean usual = version == HttpVersion.HTTP_1_1 || version == HttpVersion.HTTP_1_0;
        return usual || !policy.sentLeniencies.contains(Leniency.OTHER_VERSION_NUMBERS) ? null : version.text();
    }

    protected abstract Policy policy();

    /** Writes all of a head but its end, starts {@link #body}, and returns what may follow. */
    protected abstract int encodeHead(HeadWriter writer, M head, long knownLength);

    /** Whether a whole message may be held for others to join it. If so, {@link #passOnBatch} must follow. */
    protected boolean expectsMoreMessages() {
        return false;
    }

    /** Where this writer is called. */
    protected abstract EventExecutor executor();

    /** Whether nothing more may be written. */
    protected abstract boolean isClosed();

    /** The end of a message is about to be written, with this promise. */
    protected abstract void ending(ChannelPromise promise);

    /**
     * A file or buffer was not sent, as a file region is not under TLS, so what follows would be read in its place.
     * Called on the channel's event loop, which may not be the executor of the encoder.
     */
    protected void partFailed(Channel channel) {
        channel.close();
    }
}
