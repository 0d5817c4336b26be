package dev.tautwire.hosts;

import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.netty.util.Version;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Skips the tests of a framework that is built on Netty 4.2. */
final class NeedsNetty42 implements BeforeAllCallback {
    @Override
    public void beforeAll(ExtensionContext context) {
        String version = Version.identify().get("netty-common").artifactVersion();
        assumeFalse(version.startsWith("4.1."), "this framework needs Netty 4.2, and cannot run on " + version);
    }
}
