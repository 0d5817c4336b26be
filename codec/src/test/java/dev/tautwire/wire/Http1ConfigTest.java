package dev.tautwire.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.lang.reflect.Method;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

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

    @ParameterizedTest
    @EnumSource(
            mode = EnumSource.Mode.EXCLUDE,
            names = {"INHERITED_DEPTH", "REPORT_ONLY"})
    void eachSettingCountsInEqualityAndIsShown(Setting setting) throws ReflectiveOperationException {
        Method getter = Http1Config.class.getMethod(setting.toString());
        Object other = otherThan(setting);
        Class<?> type = other instanceof Set ? Collection.class : getter.getReturnType();
        Http1Config.Builder builder = Http1Config.builder();
        Http1Config before = builder.build();
        Http1Config.Builder.class.getMethod(setting.toString(), type).invoke(builder, other);
        Http1Config changed = builder.build();

        assertThat(before).isEqualTo(Http1Config.defaults()).hasSameHashCodeAs(Http1Config.defaults());
        assertThat(getter.invoke(changed)).isEqualTo(other);
        assertThat(changed).isNotEqualTo(before);
        assertThat(changed.toBuilder().build()).isEqualTo(changed).hasSameHashCodeAs(changed);
        assertThat(changed.toString()).contains(setting + "=" + other);
    }

    private static Object otherThan(Setting setting) {
        if (setting.byDefault instanceof Set) {
            return Set.of(setting == Setting.ACCEPTED_METHODS ? "GET" : Leniency.TABS_IN_START_LINE);
        }
        if (setting.byDefault instanceof Boolean on) {
            return !on;
        }
        return Map.of(Integer.class, 7, Long.class, 7L, Duration.class, Duration.ofSeconds(7))
                .get(setting.byDefault.getClass());
    }

    @ParameterizedTest
    @CsvSource({
        "defaultStrictLineParsing, false, BARE_LF",
        "rfc9112TransferEncoding, ' No', TRANSFER_ENCODING_WITH_CONTENT_LENGTH",
        "rfc9112TransferEncoding, 0, TRANSFER_ENCODING_WITH_CONTENT_LENGTH"
    })
    void thePresetFollowsNettysSystemProperties(String property, String off, Leniency leniency) {
        Http1Config usual = Http1Config.stockCompatible();
        String key = "io.netty.handler.codec.http." + property;
        try {
            System.setProperty(key, off);
            assertThat(StockPreset.resolve().requestLeniencies()).contains(leniency);
            assertThat(StockPreset.resolve().responseLeniencies()).contains(leniency);
            System.setProperty(key, "true");
            assertThat(StockPreset.resolve()).isEqualTo(usual);
        } finally {
            System.clearProperty(key);
        }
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
