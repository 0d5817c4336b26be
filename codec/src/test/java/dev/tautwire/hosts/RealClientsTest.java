package dev.tautwire.hosts;

import org.junit.jupiter.api.Nested;

class RealClientsTest {
    @Nested
    class Jdk extends Exchanges<NettySite> {
        Jdk() {
            super(new NettySite(), new JdkClient());
        }
    }

    @Nested
    class OkHttp extends Exchanges<NettySite> {
        OkHttp() {
            super(new NettySite(), new OkClient());
        }
    }
}
