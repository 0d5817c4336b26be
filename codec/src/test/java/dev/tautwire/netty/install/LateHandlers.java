package dev.tautwire.netty.install;

import static dev.tautwire.netty.install.Wire.bytes;

import dev.tautwire.netty.Http1ClientCodec;
import dev.tautwire.netty.Http1RequestDecoder;
import dev.tautwire.netty.Http1RequestEncoder;
import dev.tautwire.netty.Http1ResponseDecoder;
import dev.tautwire.netty.Http1ResponseEncoder;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.wire.Http1Config;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpRequestEncoder;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http.websocketx.WebSocketServerHandshaker13;
import io.netty.util.ReferenceCountUtil;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;

/** Switches protocol at the head of a message, adds the next protocol's handler, and records who gets what then. */
final class LateHandlers {
    enum Setup {
        CONSTRUCTOR,
        INSTALLED,
        HALVES
    }

    enum Switch {
        WEB_SOCKET,
        SERVER_UPGRADE,
        SERVER_TUNNEL,
        CLIENT_UPGRADE,
        CLIENT_TUNNEL
    }

    /** Where and when the new handler is added. */
    enum Place {
        BEFORE_APPLICATION,
        LAST,
        /** Before the codec goes, so it does get the end. */
        EARLY,
        /** Behind an application that stands right behind the codec, and passes the whole message on to it. */
        BEHIND_APPLICATION
    }

    record Case(Setup setup, Switch kind, Place place, boolean preset) {
        List<String> withStock() {
            return new LateHandlers(this).run(false);
        }

        List<String> withOurs() {
            return new LateHandlers(this).run(true);
        }

        boolean isClient() {
            return kind == Switch.CLIENT_UPGRADE || kind == Switch.CLIENT_TUNNEL;
        }
    }

    private final Case test;
    private final EmbeddedChannel channel = new EmbeddedChannel(new Socket());
    private final ChannelPipeline pipeline = channel.pipeline();
    private final List<String> seen = new ArrayList<>();

    private LateHandlers(Case test) {
        this.test = test;
    }

    static List<Case> cases() {
        List<Case> all = new ArrayList<>();
        for (Setup setup : Setup.values()) {
            for (Switch kind : Switch.values()) {
                for (Place place : Place.values()) {
                    all.add(new Case(setup, kind, place, false));
                    all.add(new Case(setup, kind, place, true));
                }
            }
        }
        return all;
    }

    private List<String> run(boolean ours) {
        addCodec(ours, test.preset ? Http1Config.stockCompatible() : Http1Config.defaults());
        if (test.place == Place.BEHIND_APPLICATION) {
            pipeline.addAfter("codec", "application", new Recorder("application"));
        } else {
            pipeline.addLast("application", new Recorder("application"));
        }
        switch (test.kind) {
            case WEB_SOCKET -> channel.writeInbound(bytes(Wire.OFFER.replace("tcp", "websocket")));
            case SERVER_UPGRADE -> channel.writeInbound(bytes(Wire.OFFER));
            case SERVER_TUNNEL -> channel.writeInbound(bytes("CONNECT a:1 HTTP/1.1\r\nHost: a:1\r\n\r\n"));
            case CLIENT_UPGRADE -> {
                channel.writeOutbound(Wire.upgrading(Wire.get()));
                channel.writeInbound(bytes(Wire.SWITCH));
            }
            case CLIENT_TUNNEL -> {
                channel.writeOutbound(Wire.get().setMethod(HttpMethod.CONNECT).setUri("a:1"));
                channel.writeInbound(bytes(Wire.OK));
            }
        }
        channel.writeInbound(bytes("\u0081\u0081\0\0\0\0x"));
        channel.finishAndReleaseAll();
        return seen;
    }

    private void addCodec(boolean ours, Http1Config config) {
        boolean client = test.isClient();
        if (test.setup == Setup.HALVES && ours) {
            pipeline.addLast("encoder", client ? new Http1RequestEncoder(config) : new Http1ResponseEncoder(config));
            pipeline.addLast("codec", client ? new Http1ResponseDecoder(config) : new Http1RequestDecoder(config));
        } else if (test.setup == Setup.HALVES) {
            pipeline.addLast("encoder", client ? new HttpRequestEncoder() : new HttpResponseEncoder());
            pipeline.addLast("codec", client ? new HttpResponseDecoder() : new HttpRequestDecoder());
        } else if (test.setup == Setup.CONSTRUCTOR && ours) {
            pipeline.addLast("codec", client ? new Http1ClientCodec(config) : new Http1ServerCodec(config));
        } else {
            pipeline.addLast("codec", client ? new HttpClientCodec() : new HttpServerCodec());
            if (ours && client) {
                Http1ClientCodec.install(pipeline, config);
            } else if (ours) {
                Http1ServerCodec.install(pipeline, config);
            }
        }
    }

    private void switchProtocol() {
        ChannelHandler late = new Recorder("late");
        if (test.place == Place.EARLY) {
            pipeline.addBefore("application", null, late);
        }
        if (test.kind == Switch.WEB_SOCKET) {
            FullHttpRequest offer = Wire.upgrading(Wire.get());
            offer.headers().set("upgrade", "websocket").set("sec-websocket-key", "AAAAAAAAAAAAAAAAAAAAAA==");
            new WebSocketServerHandshaker13("ws://a/", null, false, 100).handshake(channel, offer);
        } else {
            if (!test.isClient()) {
                pipeline.writeAndFlush(test.kind == Switch.SERVER_UPGRADE ? Wire.switching() : Wire.ok());
            }
            pipeline.remove("codec");
        }
        if (test.place == Place.BEFORE_APPLICATION) {
            pipeline.addBefore("application", null, late);
        } else if (test.place == Place.LAST) {
            pipeline.remove("application");
            pipeline.addLast(late);
        } else if (test.place == Place.BEHIND_APPLICATION) {
            pipeline.addLast(late);
        }
    }

    /** Completes writes at the flush, as a socket with room does. Unlike an embedded channel, it runs no tasks then. */
    private static final class Socket extends ChannelOutboundHandlerAdapter {
        private final Queue<ChannelPromise> unflushed = new ArrayDeque<>();

        @Override
        public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
            ReferenceCountUtil.release(message);
            unflushed.add(promise);
        }

        @Override
        public void flush(ChannelHandlerContext ctx) {
            while (!unflushed.isEmpty()) {
                unflushed.remove().trySuccess();
            }
        }
    }

    private final class Recorder extends ChannelInboundHandlerAdapter {
        private final String name;

        Recorder(String name) {
            this.name = name;
        }

        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            if (!(message instanceof HttpMessage)) {
                seen.add(name
                        + (message instanceof LastHttpContent
                                ? " end"
                                : message instanceof ByteBuf ? " bytes" : " frame"));
            } else if (name.equals("late")) {
                seen.add("late head");
            } else {
                switchProtocol();
                if (test.place != Place.BEHIND_APPLICATION) {
                    return;
                }
            }
            ctx.fireChannelRead(message);
        }
    }
}
