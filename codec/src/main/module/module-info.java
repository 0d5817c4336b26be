/** A fast, strict HTTP/1.1 codec for Netty. */
module dev.tautwire {
    requires transitive io.netty.buffer;
    requires transitive io.netty.codec;
    requires transitive io.netty.codec.http;
    requires transitive io.netty.common;
    requires transitive io.netty.handler;
    requires transitive io.netty.transport;
    requires io.netty.transport.unix.common;

    // Netty 4.1 has no such module: there the classes are in io.netty.codec.
    requires static io.netty.codec.compression;
    requires static io.netty.codec.haproxy;
    requires static io.netty.codec.http2;
    requires static io.netty.transport.classes.epoll;
    requires static com.github.luben.zstd_jni;
    requires static jdk.management;
    requires static micrometer.core;
    requires static org.jspecify;

    exports dev.tautwire;
    exports dev.tautwire.connection;
    exports dev.tautwire.handler;
    exports dev.tautwire.handler.caller;
    exports dev.tautwire.handler.compress;
    exports dev.tautwire.handler.life;
    exports dev.tautwire.handler.observe;
    exports dev.tautwire.handler.spi;
    exports dev.tautwire.handler.upgrade;
    exports dev.tautwire.netty;
    exports dev.tautwire.netty.stream;
    exports dev.tautwire.route;
    exports dev.tautwire.wire;
    exports dev.tautwire.wire.body;
    exports dev.tautwire.wire.head;
    exports dev.tautwire.wire.message;

    uses dev.tautwire.handler.ServerFeature;
    uses dev.tautwire.handler.upgrade.Upgrader;
    uses dev.tautwire.route.SinkFormat;
}
