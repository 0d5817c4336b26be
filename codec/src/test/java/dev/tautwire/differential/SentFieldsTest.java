package dev.tautwire.differential;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.tautwire.netty.Http1Headers;
import dev.tautwire.netty.Http1ResponseEncoder;
import dev.tautwire.wire.head.KnownField;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpHeadersFactory;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.AsciiString;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Usual names and values take short cuts that work a word at a time. What is sent must not show it. */
class SentFieldsTest {
    @Test
    void everyKnownNameKeepsItsSpelling() throws IllegalAccessException {
        List<CharSequence> names = new ArrayList<>();
        for (KnownField field : KnownField.values()) {
            String name = field.fieldName();
            names.addAll(List.of(name, name.toLowerCase(Locale.ROOT), name.toUpperCase(Locale.ROOT)));
            names.add(new AsciiString(name));
        }
        for (Field constant : HttpHeaderNames.class.getFields()) {
            names.add((AsciiString) constant.get(null));
        }
        names.removeIf(name -> HttpHeaderNames.TRANSFER_ENCODING.contentEqualsIgnoreCase(name));

        for (CharSequence name : names) {
            assertSentAsStock(headers -> headers.set(name, "0").set("Last", "b"));
        }
    }

    @Test
    void aLineMayEndAnywhereInItsStorage() {
        for (int length = 0; length < 600; length++) {
            String value = "v".repeat(length);
            assertSentAsStock(headers -> headers.set("ETag", value)
                    .set("Access-Control-Allow-Origin", "")
                    .set("X", "y"));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 400, 70_000})
    void manyNamesCanBeSetAgainAndRemoved(int valueLength) {
        assertSentAsStock(headers -> {
            headers.set("Vary", "v".repeat(valueLength));
            for (int number = 0; number < 900; number++) {
                headers.add("Name-" + number % 300, number);
                headers.set("NAME-" + number % 70, "again");
                headers.remove("name-" + number * 7 % 400);
            }
            headers.set("Date", "late").set("Seen", headers.getAll("name-299").toString());
        });
    }

    @ParameterizedTest
    @ValueSource(chars = {'\r', '\n', '\0', 0x1F, 0x7F})
    void aControlCharacterIsRefusedWhereverItStands(char control) {
        for (int position = 0; position < 20; position++) {
            String value = "a".repeat(position) + control + "b".repeat(19 - position);
            HttpHeaders unchecked = DefaultHttpHeadersFactory.headersFactory()
                    .withValidation(false)
                    .newHeaders()
                    .set(HttpHeaderNames.ETAG, value);
            EmbeddedChannel channel = new EmbeddedChannel(new Http1ResponseEncoder());

            assertThat(write(channel, unchecked).isSuccess()).isFalse();
            assertThat(output(channel)).doesNotContain("etag");
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> Http1Headers.factory().newHeaders().set(HttpHeaderNames.ETAG, value));
        }
    }

    @Test
    void aCharacterWhoseLowByteEndsALineDoesNot() {
        assertSentAsStock(headers -> headers.set("ETag", "a\u010D\u010AX: b").set("Vary", "\u00E9\tc "));
    }

    private static void assertSentAsStock(Consumer<HttpHeaders> edits) {
        String expected = sent(new HttpResponseEncoder(), new DefaultHttpHeaders(), edits);

        assertThat(sent(new Http1ResponseEncoder(), new DefaultHttpHeaders(), edits))
                .isEqualTo(expected);
        assertThat(sent(new Http1ResponseEncoder(), Http1Headers.factory().newHeaders(), edits))
                .isEqualTo(expected);
    }

    private static String sent(ChannelHandler encoder, HttpHeaders headers, Consumer<HttpHeaders> edits) {
        edits.accept(headers.set(HttpHeaderNames.CONTENT_LENGTH, "0"));
        EmbeddedChannel channel = new EmbeddedChannel(encoder);
        write(channel, headers).syncUninterruptibly();
        return output(channel);
    }

    private static ChannelFuture write(EmbeddedChannel channel, HttpHeaders headers) {
        return channel.writeAndFlush(new DefaultFullHttpResponse(
                HttpVersion.HTTP_1_1,
                HttpResponseStatus.OK,
                Unpooled.EMPTY_BUFFER,
                headers,
                EmptyHttpHeaders.INSTANCE));
    }

    private static String output(EmbeddedChannel channel) {
        StringBuilder text = new StringBuilder();
        for (ByteBuf bytes = channel.readOutbound(); bytes != null; bytes = channel.readOutbound()) {
            text.append(bytes.toString(ISO_8859_1));
            bytes.release();
        }
        channel.finishAndReleaseAll();
        return text.toString();
    }
}
