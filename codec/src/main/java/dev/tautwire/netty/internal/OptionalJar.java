package dev.tautwire.netty.internal;

import org.jspecify.annotations.Nullable;

/** The jars that only some features need. A feature asks for its jar when it is set up, before any connection. */
@SuppressWarnings("ImmutableEnumChecker") // A jar is looked for only when it is needed, and then remembered.
public enum OptionalJar {
    /** Netty 4.2's HTTP jar depends on it, but its module does so only optionally. */
    COMPRESSION("netty-codec-compression", "compression", "ZlibCodecFactory"),
    HAPROXY("netty-codec-haproxy", "haproxy", "HAProxyMessageDecoder"),
    HTTP2("netty-codec-http2", "http2", "Http2FrameCodec");

    private final String artifact;
    private final String module;
    private final String className;
    private volatile boolean found;

    OptionalJar(String artifact, String codec, String simpleName) {
        this.artifact = artifact;
        module = "io.netty.codec." + codec;
        className = "io.netty.handler.codec." + codec + "." + simpleName;
    }

    /**
     * Checks that the jar is there, and not too old.
     *
     * @throws IllegalStateException naming the feature and the artifact, if it is not
     */
    public void requireFor(String feature) {
        if (found) {
            return;
        }
        Class<?> sample = load();
        if (sample == null) {
            throw lack(feature, OptionalJar.class.getModule().isNamed() ? ", and \"requires " + module + "\"" : "");
        }
        if (NettyJars.isTooOld(sample)) {
            throw lack(feature, " " + NettyJars.OLDEST + " or later, not " + NettyJars.versionOf(sample));
        }
        NettyJars.checkSeries(sample);
        found = true;
    }

    private IllegalStateException lack(String feature, String detail) {
        return new IllegalStateException(feature + " needs io.netty:" + artifact + detail);
    }

    private @Nullable Class<?> load() {
        try {
            Class<?> sample = Class.forName(className, false, OptionalJar.class.getClassLoader());
            return OptionalJar.class.getModule().canRead(sample.getModule()) ? sample : null;
        } catch (ClassNotFoundException | LinkageError absent) {
            return null;
        }
    }
}
