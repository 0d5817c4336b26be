package dev.tautwire.netty.internal;

/** The jars that only some features need. A feature asks for its jar when it is set up, before any connection. */
public enum OptionalJar {
    /** Netty 4.2's HTTP jar depends on it, but its module does so only optionally. */
    COMPRESSION("netty-codec-compression", "compression", "ZlibCodecFactory"),
    HAPROXY("netty-codec-haproxy", "haproxy", "HAProxyMessageDecoder"),
    HTTP2("netty-codec-http2", "http2", "Http2FrameCodec");

    private final String artifact;
    private final String module;
    private final boolean present;

    OptionalJar(String artifact, String codec, String className) {
        this.artifact = artifact;
        module = "io.netty.codec." + codec;
        present = canLoad("io.netty.handler.codec." + codec + "." + className);
    }

    /**
     * Checks that the jar is there.
     *
     * @throws IllegalStateException naming the feature and the artifact, if it is not
     */
    public void requireFor(String feature) {
        if (!present) {
            String remedy = OptionalJar.class.getModule().isNamed() ? ", and \"requires " + module + "\"" : "";
            throw new IllegalStateException(feature + " needs io.netty:" + artifact + remedy);
        }
    }

    private static boolean canLoad(String className) {
        try {
            Class<?> found = Class.forName(className, false, OptionalJar.class.getClassLoader());
            return OptionalJar.class.getModule().canRead(found.getModule());
        } catch (ClassNotFoundException absent) {
            return false;
        }
    }
}
