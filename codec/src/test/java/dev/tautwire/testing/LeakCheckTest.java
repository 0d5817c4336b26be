package dev.tautwire.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectMethod;

import io.netty.util.ResourceLeakDetector;
import java.util.List;
import java.util.logging.Logger;
import org.junit.jupiter.api.Disabled;
import org.junit.jupiter.api.Test;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;
import org.junit.platform.launcher.listeners.TestExecutionSummary.Failure;

class LeakCheckTest {
    @Test
    void aLeakFailsAClassThatNeverAskedForTheCheck() {
        Logger log = Logger.getLogger(ResourceLeakDetector.class.getName());
        log.setFilter(expectedReport -> false);
        try {
            assertThat(failuresOf("leaks"))
                    .singleElement()
                    .satisfies(failure ->
                            assertThat(failure.getException()).hasMessageContainingAll("leaked", "Specimen.leaks"));
        } finally {
            log.setFilter(null);
        }
    }

    @Test
    void aReleasedBufferPasses() {
        assertThat(failuresOf("releases")).isEmpty();
    }

    private static List<Failure> failuresOf(String method) {
        SummaryGeneratingListener listener = new SummaryGeneratingListener();
        LauncherFactory.create()
                .execute(
                        LauncherDiscoveryRequestBuilder.request()
                                .selectors(selectMethod(Specimen.class, method))
                                .configurationParameter("junit.jupiter.conditions.deactivate", "*DisabledCondition")
                                .build(),
                        listener);
        assertThat(listener.getSummary().getTestsSucceededCount()).isOne();
        return listener.getSummary().getFailures();
    }

    @Disabled("run only by the enclosing test")
    static class Specimen {
        @Test
        void leaks() {
            assertThat(Bytes.buffer("lost").refCnt()).isOne();
        }

        @Test
        void releases() {
            assertThat(Bytes.buffer("returned").release()).isTrue();
        }
    }
}
