package dev.tautwire.traffic.socket;

import dev.tautwire.netty.Http1ClientCodec;
import dev.tautwire.netty.Http1RequestDecoder;
import dev.tautwire.netty.Http1RequestEncoder;
import dev.tautwire.netty.Http1ResponseDecoder;
import dev.tautwire.netty.Http1ResponseEncoder;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Role;
import io.netty.channel.ChannelHandler;

/** The two forms of our codec, as handlers in pipeline order. */
public enum Codecs {
    COMBINED,
    HALVES;

    public ChannelHandler[] create(Role role, Http1Config config) {
        if (this == COMBINED) {
            return new ChannelHandler[] {
                role == Role.SERVER ? new Http1ServerCodec(config) : new Http1ClientCodec(config)
            };
        }
        return role == Role.SERVER
                ? new ChannelHandler[] {new Http1ResponseEncoder(config), new Http1RequestDecoder(config)}
                : new ChannelHandler[] {new Http1RequestEncoder(config), new Http1ResponseDecoder(config)};
    }
}
