package dev.tautwire.handler.upgrade;

import static io.netty.handler.codec.http.HttpHeaderNames.UPGRADE;
import static io.netty.handler.codec.http.HttpResponseStatus.INTERNAL_SERVER_ERROR;

import dev.tautwire.handler.internal.ResponseProgress;
import dev.tautwire.handler.internal.Responses;
import dev.tautwire.handler.spi.Extensions;
import dev.tautwire.netty.internal.MessageTypes;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Passes each Upgrade request to the {@link Upgrader}s for that protocol. Add one per connection, between the codec and
 * the application. A request that no upgrader answers continues as HTTP/1.1. So does any request with a body, so that
 * the body is never buffered.
 *
 * <pre>{@code
 * List<Upgrader> upgraders = Extensions.load(Upgrader.class, List.of(WebSocketUpgrader.of(Chat::new).at("/chat")));
 * // For each connection:
 * pipeline.addLast(new Http1ServerCodec(), new UpgradeHandler(upgraders), application);
 * }</pre>
 */
public final class UpgradeHandler extends ChannelDuplexHandler {
    private final List<Upgrader> upgraders;
    private final ResponseProgress responses = new ResponseProgress();
    private int responsesOwed;

    /** An offer that waits for its own end, and for the responses before it. */
    private @Nullable HttpRequest offer;

    private boolean offerEnded;

    /** Tries these upgraders in list order. {@link Extensions#load} returns them sorted by weight. */
    public UpgradeHandler(List<? extends Upgrader> upgraders) {
        this.upgraders = List.copyOf(upgraders);
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        HttpRequest request = MessageTypes.asRequest(message);
        if (request != null) {
            passOnOffer(ctx);
            if (!isWanted(request)) {
                responsesOwed++;
                ctx.fireChannelRead(message);
                return;
            }
            // With no buffer, so that it can wait without being released.
            offer = request instanceof FullHttpRequest whole ? whole.replace(Unpooled.EMPTY_BUFFER) : request;
        } else if (offer == null) {
            ctx.fireChannelRead(message);
            return;
        }
        offerEnded = MessageTypes.isLast(message);
        ReferenceCountUtil.release(message);
        decideInTurn(ctx);
    }

    private boolean isWanted(HttpRequest request) {
        return request.headers().contains(UPGRADE)
                && upgraders.stream().anyMatch(upgrader -> UpgradeOffer.isOffered(request, upgrader));
    }

    @Override
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        if (responses.follow(message).ends() && responsesOwed > 0 && --responsesOwed == 0 && offer != null) {
            ctx.executor().execute(() -> {
                decideInTurn(ctx);
                ctx.fireChannelReadComplete();
            });
        }
        ctx.write(message, promise);
    }

    private void decideInTurn(ChannelHandlerContext ctx) {
        HttpRequest request = offer;
        if (request == null
                || !offerEnded
                || responsesOwed > 0
                || !ctx.channel().isActive()) {
            return;
        }
        offer = null;
        if (!isAnswered(ctx, request)) {
            offer = request;
            passOnOffer(ctx);
        }
    }

    private boolean isAnswered(ChannelHandlerContext ctx, HttpRequest request) {
        try {
            return upgraders.stream().anyMatch(upgrader -> UpgradeOffer.present(ctx, request, upgrader));
        } catch (RuntimeException failure) {
            FullHttpResponse response = Responses.text(INTERNAL_SERVER_ERROR, "Internal server error\n");
            HttpUtil.setKeepAlive(response, false);
            ctx.writeAndFlush(response).addListener(ChannelFutureListener.CLOSE);
            ctx.fireExceptionCaught(failure);
            return true;
        }
    }

    /** Also when another request follows a waiting offer, which only the stock codec lets happen. */
    private void passOnOffer(ChannelHandlerContext ctx) {
        HttpRequest request = offer;
        if (request != null) {
            offer = null;
            responsesOwed++;
            ctx.fireChannelRead(request);
            if (!MessageTypes.isLast(request)) {
                ctx.fireChannelRead(LastHttpContent.EMPTY_LAST_CONTENT);
            }
        }
    }
}
