package dev.tautwire.route;

import static io.netty.handler.codec.http.HttpResponseStatus.FORBIDDEN;
import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.Conversation;
import dev.tautwire.testing.Warnings;
import io.netty.handler.codec.http.HttpMethod;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RouterTest {
    private final Conversation client = new Conversation();

    private final Router.Builder routes = Router.builder()
            .get("/**", call -> call.respond(OK, "all " + call.rest()))
            .get("/", call -> call.respond(OK, "root"))
            .get("/user/:id", call -> call.respond(OK, "user " + call.param("id")))
            .get("/user/me", call -> call.respond(OK, "me"))
            .get("/user/*/posts/:post", call -> call.respond(OK, "post " + call.param("post")))
            .get("/files/**", call -> call.respond(OK, "files " + call.rest()))
            .get("/query", call -> call.respond(OK, "q=" + call.query("q", "none")))
            .delete("/user/:name", call -> call.respond(OK, "deleted " + call.param("name")))
            .get("/shop/{shop}/:item", call -> call.respond(OK, call.param("shop") + " " + call.param("item")))
            .any("/any", call -> call.respond(OK, "any"))
            .put("/any", call -> call.respond(OK, "put"));

    @AfterEach
    void close() {
        client.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            GET /                      | root
            GET http://a?b/c           | root
            GET /user/7?x=/y           | user 7
            GET http://a/user/7        | user 7
            GET /user/me               | me
            GET /us%65r/a%2Fb+%252F    | user a/b+%2F
            GET /user/%C3%A9           | user é
            GET /user/\u00c3\u00a9     | user é
            GET /user/me/posts/3       | post 3
            GET /user%2F7              | all [user/7]
            GET /user/                 | all [user, ]
            GET /user/7/               | all [user, 7, ]
            GET /files                 | files []
            GET /files/1/2/3/4/5/6     | files [1, 2, 3, 4, 5, 6]
            GET /files/1/2/3/4/5/6/7?% | files [1, 2, 3, 4, 5, 6, 7]
            GET /files/a/b%2Fc         | files [a, b/c]
            GET /query?a&q=x+%26y&q=z  | q=x &y
            GET /query?qq=1            | q=none
            GET /query?q=100%          | q=100%
            GET /query?q=%zz%41%4      | q=%zzA%4
            GET /query?%&%ff=%ff&q=1   | q=1
            GET /shop/a/b              | a b
            GET /shop/%7Bshop%7D/b     | {shop} b
            DELETE /user/me            | deleted me
            PURGE /any                 | any
            PUT /any                   | put
            """)
    void theMostSpecificRouteAnswers(String request, String expected) {
        assertThat(answer(routes, request)).endsWith("\r\n\r\n" + Bytes.text(expected.getBytes(UTF_8)));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"/user/%", "/user/%2", "/user/%zz", "/user/%-1", "/user/%ff", "/user/%c0%af", "/query?q=%ff"})
    void aBadEscapeGets400(String target) {
        assertThat(answer(routes, "GET " + target)).startsWith("HTTP/1.1 400");
    }

    @Test
    void anotherMethodGets405WithAllow() {
        assertThat(answer(routes, "POST /user/me")).startsWith("HTTP/1.1 405").contains("allow: DELETE, GET, HEAD\r\n");
    }

    @Test
    void headUsesTheGetRouteUnlessItHasItsOwn() {
        routes.route(HttpMethod.HEAD, "/", call -> call.respond(FORBIDDEN, ""));
        assertThat(answer(routes, "HEAD /user/7")).contains("content-length: 6").endsWith("\r\n\r\n");
        assertThat(client.send(Conversation.request("HEAD /"))).startsWith("HTTP/1.1 403");
    }

    @Test
    void anUnknownPathGets404() {
        assertThat(answer(Router.builder(), "GET /a")).startsWith("HTTP/1.1 404");
    }

    @ParameterizedTest
    @CsvSource({"CONNECT a:80, 501", "OPTIONS *, 200", "OPTIONS /a, 404"})
    void theDefaultFallbackKnowsTargetsWithoutAPath(String request, int status) {
        assertThat(answer(Router.builder(), request)).startsWith("HTTP/1.1 " + status);
    }

    @ParameterizedTest
    @CsvSource({
        "/user/{id}, /user/%7Bid%7D, /user/7",
        "/{a}/{a}, /b/%7Ba%7D, /b/c",
        "/{a}.json, /%7Ba%7D.json, /b.json",
        "/{a:[0-9]+}, /%7Ba:%5B0-9%5D+%7D, /1"
    })
    void bracesThatCannotBeAParameterStayLiteralWithAWarning(String pattern, String literal, String other) {
        try (Warnings warnings = new Warnings()) {
            assertThat(answer(routes.get(pattern, call -> call.respond(OK, "literal")), "GET " + literal))
                    .endsWith("literal");
            assertThat(client.send(Conversation.request("GET " + other))).doesNotEndWith("literal");
            assertThat(warnings.messages()).singleElement().asString().contains(pattern);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"OPTIONS *", "CONNECT a:80"})
    void aTargetWithoutAPathGoesToTheFallback(String request) {
        assertThat(answer(routes.fallback(call -> call.respond(FORBIDDEN, "fallback")), request))
                .endsWith("fallback");
    }

    @Test
    void aHookCanAnswerNowOrLaterAndTheRequestGoesNoFurther() {
        routes.before(call -> {
                    if (call.path().contains("now")) {
                        call.respond(FORBIDDEN, "now");
                    }
                    return true;
                })
                .before(call -> {
                    if (call.path().contains("later")) {
                        call.execute(same -> call.respond(FORBIDDEN, "later"));
                    }
                    return !call.path().contains("later");
                });
        assertThat(answer(routes, "GET /now")).containsOnlyOnce("HTTP/1.1").endsWith("\nnow");
        assertThat(client.send(Conversation.request("GET /later")))
                .containsOnlyOnce("HTTP/1.1")
                .endsWith("\nlater");
        assertThat(client.send(Conversation.request("GET /"))).endsWith("root");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "user", "/**/a", "/a*", "/:", "/:a/:a", "/a?b", "/user/*", "/shop/{shop}/:item"})
    void refusesABadOrRepeatedPattern(String pattern) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> routes.get(pattern, call -> {}).build())
                .withMessageContaining(pattern);
    }

    private String answer(Router.Builder builder, String request) {
        return client.start(new Http1ServerCodec(), builder.build().newHandler())
                .send(Conversation.request(request));
    }
}
