package dev.tautwire.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.lang.reflect.Method;
import java.time.Duration;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class Http1ConfigTest {
    private static void assertRefused(String name, Http1Config.Builder builder) {
        assertThatIllegalArgumentException().isThrownBy(builder::build).withMessageStartingWith(name + ' ');
    }

    private static Http1Config.Builder with(String name, int value) throws ReflectiveOperationException {
        Class<?> type = Http1Config.class.getMethod(name).getReturnType();
        return (Http1Config.Builder)
                Http1Config.Builder.class.getMethod(name, type).invoke(Http1Config.builder(), value);
    }

    @ParameterizedTest
    @CsvSource({
        "maxStartLineLength, 1, 16384",
        "maxFieldSectionSize, 1, 65536",
        "maxFieldCount, 1, 256",
        "maxChunkLineLength, 1, 4096",
        "maxChunkExtensionExcess, 0, 65536",
        "maxEmptyLines, 0, 16",
        "maxBodySize, 0, 9223372036854775807",
        "maxPieceSize, 1, 8192",
        "maxPipelinedRequests, 1, 1",
        "maxReadAhead, 1, 65536",
        "maxLingerBytes, 0, 67108864"
    })
    void eachLimitHasADefaultAndALeastValue(String name, int least, long byDefault)
            throws ReflectiveOperationException {
        Method getter = Http1Config.class.getMethod(name);

        assertThat(((Number) getter.invoke(Http1Config.defaults())).longValue()).isEqualTo(byDefault);
        assertThat(((Number) getter.invoke(with(name, least).build())).longValue())
                .isEqualTo(least);
        assertThat(((Number) getter.invoke(with(name, 7).build().toBuilder().build())).longValue())
                .isEqualTo(7);
        assertRefused(name, with(name, least - 1));
    }

    @Test
    void otherBadValuesAreRefusedByName() {
        assertRefused("lingerTimeout", Http1Config.builder().lingerTimeout(Duration.ofNanos(-1)));
        assertRefused("halfCloseTimeout", Http1Config.builder().halfCloseTimeout(Duration.ofNanos(-1)));
        assertRefused("acceptedMethods", Http1Config.builder().acceptedMethods(Set.of("")));
        assertRefused("acceptedMethods", Http1Config.builder().acceptedMethods(Set.of("G\u0145T")));
        assertRefused("requestLeniencies", Http1Config.builder().requestLeniencies(Leniency.BLANKS_BEFORE_COLON));
        assertRefused("requestLeniencies", Http1Config.builder().requestLeniencies(Leniency.SPACES_IN_STATUS_LINE));
        assertRefused("responseLeniencies", Http1Config.builder().responseLeniencies(Leniency.SPACES_IN_REQUEST_LINE));
    }

    @Test
    void toBuilderKeepsTheSwitches() {
        Http1Config config = Http1Config.builder()
                .lingerTimeout(Duration.ZERO)
                .halfCloseTimeout(Duration.ZERO)
                .keepAliveAfterRefusedConnect(true)
                .failOnMissingResponse(false)
                .validateHost(false)
                .continueImmediately(true)
                .dateField(true)
                .deliverMalformedRequests(true)
                .acceptedMethods(Set.of("GET"))
                .requestLeniencies(Leniency.BARE_LF)
                .responseLeniencies(Leniency.FOLDED_LINES)
                .build();

        assertThat(config.toBuilder().build()).usingRecursiveComparison().isEqualTo(config);
        assertThat(config.halfCloseTimeout()).isZero();
        assertThat(config.keepAliveAfterRefusedConnect()).isTrue();
    }

    @Test
    void byDefaultAHalfCloseIsBoundedAndARefusedConnectCloses() {
        assertThat(Http1Config.defaults().halfCloseTimeout()).hasSeconds(30);
        assertThat(Http1Config.defaults().keepAliveAfterRefusedConnect()).isFalse();
    }

    @Test
    void reflectionFromAnotherPackageCanCallEveryGetter() {
        assertThat(Http1Config.class.getMethods())
                .<Class<?>>extracting(Method::getDeclaringClass)
                .containsOnly(Http1Config.class, Object.class);
    }

    @Test
    void onlyResponsesAreToleratedByDefaultAndNothingWhenStrict() {
        assertThat(Http1Config.defaults().requestLeniencies()).isEmpty();
        assertThat(Http1Config.defaults().responseLeniencies())
                .containsExactlyInAnyOrder(
                        Leniency.BARE_LF,
                        Leniency.FOLDED_LINES,
                        Leniency.BLANKS_BEFORE_COLON,
                        Leniency.SPACES_IN_STATUS_LINE,
                        Leniency.BLANKS_AFTER_CHUNK_SIZE,
                        Leniency.REPEATED_CONTENT_LENGTH);
        assertThat(Http1Config.strict().requestLeniencies()).isEmpty();
        assertThat(Http1Config.strict().responseLeniencies()).isEmpty();
    }
}
