package dev.tautwire.handler.observe;

import static dev.tautwire.handler.internal.FakeConnection.MALFORMED;
import static dev.tautwire.handler.internal.FakeConnection.codec;
import static dev.tautwire.handler.internal.FakeConnection.fieldValues;
import static dev.tautwire.handler.internal.FakeConnection.full;
import static dev.tautwire.handler.internal.FakeConnection.get;
import static dev.tautwire.handler.internal.FakeConnection.invalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.tautwire.handler.internal.FakeConnection;
import io.netty.handler.codec.http.FullHttpResponse;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ServerHeaderHandlerTest {
    @AutoClose
    private final FakeConnection connection =
            new FakeConnection("192.0.2.6", codec(), new ServerHeaderHandler("shop/1 (eu)"));

    @Test
    void namesEachResponseThatHasNoNameAndRefusals() {
        FullHttpResponse named = full(200, "");
        named.headers().set("Server", "upstream");
        connection.receive(get("/") + get("/") + MALFORMED);
        connection.write(full(103, ""), full(200, ""), named);
        assertThat(fieldValues("server", connection.sent())).containsExactly("shop/1 (eu)", "upstream", "shop/1 (eu)");
    }

    @Test
    void namesTheAnswerThatReplacesAnInvalidResponse() {
        connection.receive(get("/"));
        connection.write(invalid());
        assertThat(connection.sent()).startsWith("HTTP/1.1 500").contains("server: shop/1 (eu)");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " a", "a ", "a\r\nb: c", "a\n", "café"})
    void refusesAValueThatCannotBeSent(String value) {
        assertThatIllegalArgumentException().isThrownBy(() -> new ServerHeaderHandler(value));
    }
}
