package dev.tautwire.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PropertiesTest {
    private static Properties load(String text) throws IOException {
        Properties properties = new Properties();
        properties.load(new StringReader(text));
        return properties;
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            maxFieldSectionSize = 32KB                  | maxFieldSectionSize=32768,
            'max-body-size: 1.5 GiB  '                  | maxBodySize=1610612736,
            MAX_PIECE_SIZE=500                          | maxPieceSize=500,
            maxFieldCount=300                           | maxFieldCount=300,
            halfCloseTimeout=250ms                      | halfCloseTimeout=PT0.25S,
            halfCloseTimeout=0                          | halfCloseTimeout=PT0S,
            lingerTimeout=PT2M                          | lingerTimeout=PT2M,
            validateHost=False                          | validateHost=false,
            acceptedMethods=POST, GET                   | acceptedMethods=[GET, POST],
            requestLeniencies=bare-lf FOLDED_LINES      | requestLeniencies=[FOLDED_LINES, BARE_LF],
            responseLeniencies=                         | responseLeniencies=[],
            responseLeniencies=-BARE_LF,+ODD_STATUS_CODES | FOLDED_LINES, REPEATED_CONTENT_LENGTH, BLANKS_AFTER_CHUNK_SIZE, ODD_STATUS_CODES],
            """)
    void aValueIsReadAsPeopleWriteIt(String line, String expected) throws IOException {
        assertThat(Http1Config.builder().properties(load(line)).build())
                .asString()
                .contains(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            maxHeaderSize=1                        | maxHeaderSize
            reportOnly=true                        | reportOnly
            maxBodySize=1,024                      | maxBodySize
            maxBodySize=1.024KB                    | maxBodySize
            maxBodySize=1.5                        | maxBodySize
            maxBodySize=                           | maxBodySize
            maxBodySize=-1                         | maxBodySize
            maxPieceSize=2GB                       | maxPieceSize
            maxPieceSize=0                         | maxPieceSize
            maxFieldCount=1KB                      | maxFieldCount
            lingerTimeout=30                       | lingerTimeout
            lingerTimeout=PT-1S                    | lingerTimeout
            validateHost=flase                     | validateHost
            validateHost=false # for now           | validateHost
            requestLeniencies=FOLDED               | requestLeniencies has "FOLDED"
            requestLeniencies=BLANKS_BEFORE_COLON  | requestLeniencies
            requestLeniencies=BARE_LF,+FOLDED_LINES | requestLeniencies
            acceptedMethods=-TRACE                 | acceptedMethods
            date-field=false                       | dateField is given twice
            """)
    void aMistakeIsNamedAndChangesNothing(String line, String named) throws IOException {
        Properties properties = load("dateField=true\n" + line);
        Http1Config.Builder builder = Http1Config.builder();

        assertThatIllegalArgumentException()
                .isThrownBy(() -> builder.properties(properties))
                .withMessageContaining(named);
        assertThat(builder.build()).isEqualTo(Http1Config.defaults());
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "# raised\r\n", "\r\n"})
    void aByteOrderMarkIsPassedOver(String firstLine) throws IOException {
        String file = '\uFEFF' + firstLine + "maxFieldCount=9\r\n";
        Properties fromBytes = new Properties();
        fromBytes.load(new ByteArrayInputStream(file.getBytes(UTF_8)));

        assertThat(Http1Config.builder().properties(load(file)).build().maxFieldCount())
                .isEqualTo(9);
        assertThat(Http1Config.builder().properties(fromBytes).build().maxFieldCount())
                .isEqualTo(9);
    }

    @Test
    void defaultsAndValuesThatAreNotStringsCountAndTheRestIsKept() throws IOException {
        Properties properties = new Properties(load("dateField=true"));
        properties.put("maxPipelinedRequests", 4);

        assertThat(Http1Config.reportOnly().toBuilder().properties(properties).build())
                .isEqualTo(Http1Config.reportOnly().toBuilder()
                        .dateField(true)
                        .maxPipelinedRequests(4)
                        .build());
    }
}
