package dev.tautwire.netty.internal;

import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.ChannelHandler;
import io.netty.handler.codec.DecoderResult;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.ssl.SslCompletionEvent;
import io.netty.util.ReferenceCounted;
import java.lang.module.ModuleDescriptor.Version;
import org.jspecify.annotations.Nullable;

/**
 * The versions of Netty's jars. They come from what the class loader has read already, whereas Netty's {@code
 * Version.identify()} searches every jar. A jar that was repackaged has no version, and is taken to fit.
 */
public final class NettyJars {
    /** The oldest Netty that this library runs on. */
    public static final String OLDEST = "4.1.110";

    static {
        try {
            // One type of each jar, with no supertype in another.
            checkSeries(HttpObject.class);
            checkSeries(ByteBufAllocator.class);
            checkSeries(ReferenceCounted.class);
            checkSeries(DecoderResult.class);
            checkSeries(SslCompletionEvent.class);
        } catch (NoClassDefFoundError absent) {
            // Whatever needs that jar will say so.
        }
    }

    private NettyJars() {}

    /** Warns once of a mix of 4.1 and 4.2. An entry point calls this before it uses Netty. */
    public static void check() {
        // Initializing the class has done it.
    }

    /** Whether the jar of this class is of the same series as netty-transport. Warns once if it is not. */
    public static boolean checkSeries(Class<?> sample) {
        String own = versionOf(sample);
        String core = versionOf(ChannelHandler.class);
        if (own == null || core == null || own.regionMatches(0, core, 0, "4.1.".length())) {
            return true;
        }
        if (Notices.isNew(NettyJars.class)) {
            Notices.warn("Netty's jars are mixed: " + sample.getPackageName() + " is " + own
                    + ", but io.netty.channel is " + core + ". This can end in NoClassDefFoundError or"
                    + " NoSuchMethodError. Import netty-bom to give them all one version.");
        }
        return false;
    }

    /** Whether the jar of this class is from before {@link #OLDEST}. */
    public static boolean isTooOld(Class<?> sample) {
        String version = versionOf(sample);
        return version != null
                && version.startsWith("4.")
                && Version.parse(version).compareTo(Version.parse(OLDEST)) < 0;
    }

    public static @Nullable String versionOf(Class<?> sample) {
        Module module = sample.getModule();
        if (module.isNamed()) {
            return module.getName().startsWith("io.netty.")
                    ? module.getDescriptor().rawVersion().orElse(null)
                    : null;
        }
        // In a shaded jar the manifest is the application's.
        Package in = sample.getPackage();
        String title = in.getImplementationTitle();
        return title != null && title.startsWith("Netty/") ? in.getImplementationVersion() : null;
    }
}
