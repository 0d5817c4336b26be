package dev.tautwire.perf.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tautwire.perf.harness.Contender;
import java.io.StringReader;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.Test;
import org.xml.sax.InputSource;

class ReportTest {
    private static final List<Contender> WORD = List.of(Contender.WORD);
    private static final List<Comparison> LINES = List.of(
            new Comparison(
                    "exchange",
                    "browser",
                    Contender.NETTY,
                    Map.of(
                            Contender.NETTY, figure(OptionalDouble.of(3000), 1000.0, 2000.0, 4000.0),
                            Contender.WORD, figure(OptionalDouble.of(0.01), 250.0, 500.0, 1000.0))),
            new Comparison(
                    "sockets",
                    "browser",
                    Contender.NETTY,
                    Map.of(
                            Contender.NETTY, figure(OptionalDouble.empty(), 100.0, 100.0, 100.0),
                            Contender.WORD, figure(OptionalDouble.empty(), 200.0, 200.0, 200.0))));

    @Test
    void theMarginIsStudentsIntervalAt95Percent() {
        Estimate estimate = Estimate.of(List.of(List.of(9.0, 10.0, 11.0)));
        assertThat(estimate.mean()).isEqualTo(10);
        assertThat(estimate.margin()).isCloseTo(4.303 / Math.sqrt(3), within(0.001));
    }

    @Test
    void processesThatDisagreeWidenTheMargin() {
        Estimate estimate = Estimate.of(List.of(Collections.nCopies(50, 2.0), Collections.nCopies(50, 3.0)));
        assertThat(estimate).isEqualTo(new Estimate(2.5, 0.5));
    }

    @Test
    void ratiosAreTakenRoundByRoundAndAreAboveOneWhenTautwireIsBetter() {
        assertThat(Table.render(LINES, WORD)).isEqualTo("""
                | measure  | workload | peer  |     word ratio |     peer |   word | peer B/op | word B/op |
                | -------- | -------- | ----- | -------------: | -------: | -----: | --------: | --------: |
                | exchange | browser  | netty | 4.00x +/- 0.00 | 2,000 ns | 500 ns |     3,000 |         0 |
                | sockets  | browser  | netty | 0.50x +/- 0.00 |   100 ns | 200 ns |         - |         - |
                """);
    }

    @Test
    void barsAreInProportionToTheirRatios() throws Exception {
        String bars = "//*[local-name()='rect'][@height='10']";
        String proportion = XPathFactory.newInstance()
                .newXPath()
                .evaluate(
                        bars + "[1]/@width div " + bars + "[2]/@width",
                        new InputSource(new StringReader(Chart.render(LINES, WORD))));
        assertThat(Double.parseDouble(proportion)).isCloseTo(8, within(0.05));
    }

    private static Figure figure(OptionalDouble bytes, Double... rounds) {
        return new Figure(List.of(List.of(rounds)), bytes);
    }
}
