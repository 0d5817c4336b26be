package dev.tautwire.perf.harness;

import dev.tautwire.netty.Http1ClientCodec;
import dev.tautwire.netty.Http1RequestDecoder;
import dev.tautwire.netty.Http1ResponseDecoder;
import dev.tautwire.netty.Http1ResponseEncoder;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.scan.Scanners;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.ChannelHandler;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.codec.http.HttpServerCodec;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Whose code is measured: Tautwire with one of its scanners, or a peer. Each has its default settings. */
public enum Contender {
    WORD,
    VECTOR,
    NETTY,
    JETTY,
    HTTPARSE,
    PICOHTTPPARSER,
    ACTIVEJ,
    VERTX,
    /** A server on Netty that parses and encodes nothing. */
    LIMIT;

    public boolean isTautwire() {
        return this == WORD || this == VECTOR;
    }

    public boolean isNative() {
        return this == HTTPARSE || this == PICOHTTPPARSER;
    }

    /** The flags of the JVM that this contender is measured in. */
    public List<String> jvmFlags() {
        // At 512 MiB of heap or less, Netty's allocator gives up its thread-local caches.
        List<String> flags = new ArrayList<>(List.of("-Xmx1g", "-Dio.netty.leakDetection.level=disabled"));
        // In a virtual machine, the first touch of a page can cost more than the operations that fill it.
        flags.addAll(List.of("-Xms256m", "-Xmn128m", "-XX:+AlwaysPreTouch"));
        if (this == VECTOR) {
            flags.add("--add-modules=jdk.incubator.vector");
        }
        return flags;
    }

    /** Tautwire takes up vectors late, or silently not at all, which would put a figure in the wrong column. */
    public void checkScanner() {
        if (isTautwire()) {
            String expected = this == VECTOR ? "VectorScanner" : "WordScanner";
            Checks.equal("scanner", expected, Scanners.settle().getClass().getSimpleName());
        }
    }

    public ChannelHandler serverCodec() {
        return isTautwire() ? new Http1ServerCodec() : new HttpServerCodec();
    }

    ChannelHandler clientCodec() {
        return isTautwire() ? new Http1ClientCodec() : new HttpClientCodec();
    }

    /** Netty has no such setting, so it stays as it is. */
    ChannelHandler mergingClientCodec() {
        return isTautwire()
                ? new Http1ClientCodec(Http1Config.builder().mergeChunks(true).build())
                : new HttpClientCodec();
    }

    ChannelHandler responseDecoder() {
        return isTautwire() ? new Http1ResponseDecoder() : new HttpResponseDecoder();
    }

    ChannelHandler requestDecoder() {
        return isTautwire() ? new Http1RequestDecoder() : new HttpRequestDecoder();
    }

    ChannelHandler responseEncoder() {
        return isTautwire() ? new Http1ResponseEncoder() : new HttpResponseEncoder();
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
