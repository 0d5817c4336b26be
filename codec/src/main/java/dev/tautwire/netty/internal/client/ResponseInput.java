package dev.tautwire.netty.internal.client;

import dev.tautwire.netty.internal.decode.InputBuffer;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.http.LastHttpContent;

/**
 * Keeps what a client has read, and delivers each message before the next byte is parsed. To the pipeline it behaves
 * as {@link ByteToMessageDecoder} does, whose list of messages costs more than decoding a small chunk.
 */
public final class ResponseInput {
    // Ints, since storing an enum constant in a long-lived object costs a collector barrier.
    private static final int IDLE = 0;
    /** Events may be fired ahead of a message. A read or a removal that they cause must not overtake it. */
    private static final int DECODING = 1;

    private static final int DECODING_WHILE_REMOVED = 2;

    // A round is the reads that one channelReadComplete follows.
    private static final int NO_ROUND = 0;
    private static final int READ_WITHOUT_MESSAGE = 1;
    private static final int READ_WITH_MESSAGE = 2;

    private final ByteToMessageDecoder handler;
    private final ClientConnection connection;
    private final InputBuffer buffer = new InputBuffer();
    private int doing = IDLE;
    private int round = NO_ROUND;

    /** The handler is only asked for {@link ByteToMessageDecoder#isSingleDecode}. */
    public ResponseInput(ByteToMessageDecoder handler, ClientConnection connection) {
        this.handler = handler;
        this.connection = connection;
    }

    /** Takes ownership of a read. */
    public void receive(ChannelHandlerContext ctx, ByteBuf read) {
        if (round == NO_ROUND) {
            round = READ_WITHOUT_MESSAGE;
        }
        try {
            buffer.append(ctx, read);
            decode(ctx, true);
        } catch (Exception | Error failure) {
            // Bytes may be missing now, so nothing after them can be framed.
            buffer.take().release();
            connection.fail(failure instanceof Exception ? new DecoderException(failure) : failure);
        }
    }

    /** As with any decoder, a read() that has yielded no message is repeated. */
    public void readComplete(ChannelHandlerContext ctx) {
        boolean starved = round == READ_WITHOUT_MESSAGE;
        round = NO_ROUND;
        if (starved && !ctx.channel().config().isAutoRead()) {
            ctx.read();
        }
        ctx.fireChannelReadComplete();
    }

    /** No more will come. What can still be decoded goes first, since the end may add an error. */
    public void end(ChannelHandlerContext ctx) {
        try {
            decode(ctx, false);
            if (!ctx.isRemoved()) {
                connection.peerEnded(buffer.size());
            }
        } finally {
            buffer.take().release();
        }
    }

    /** Valid until anything is called that could read or close. */
    public ByteBuf undecoded() {
        return buffer.bytes();
    }

    /** The decoder is being removed, so what it has not decoded is the next protocol's. */
    public void handOver(ChannelHandlerContext ctx) {
        if (doing != IDLE) {
            doing = DECODING_WHILE_REMOVED;
        } else if (buffer.size() > 0) {
            ctx.fireChannelRead(buffer.take()).fireChannelReadComplete();
        } else {
            buffer.releaseIfEmpty();
        }
    }

    private void decode(ChannelHandlerContext ctx, boolean moreMayCome) {
        boolean goOn = doing == IDLE;
        while (goOn && buffer.size() > 0) {
            goOn = step(ctx, moreMayCome && handler.isSingleDecode());
        }
        buffer.releaseIfEmpty();
    }

    /** Delivers at most one message, with its end if that takes no bytes. Returns whether to go on. */
    private boolean step(ChannelHandlerContext ctx, boolean single) {
        int before = buffer.size();
        Object message;
        boolean removed;
        doing = DECODING;
        try {
            message = connection.decode(ctx, buffer.bytes());
        } finally {
            removed = doing == DECODING_WHILE_REMOVED;
            doing = IDLE;
        }
        boolean goOn = message == null ? buffer.size() != before : !single;
        if (message != null) {
            deliver(ctx, message);
        }
        if (removed) {
            handOver(ctx);
        }
        return goOn;
    }

    private void deliver(ChannelHandlerContext ctx, Object message) {
        boolean ends = connection.isHeadWithoutBody(message);
        // A handler may then reuse the memory of a piece that nothing else points into.
        buffer.releaseIfEmpty();
        round = READ_WITH_MESSAGE;
        ctx.fireChannelRead(message);
        if (ends) {
            ctx.fireChannelRead(LastHttpContent.EMPTY_LAST_CONTENT);
        }
    }
}
