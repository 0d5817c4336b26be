package dev.tautwire.connection.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.connection.internal.ServerLife.Action;
import dev.tautwire.connection.internal.ServerLife.Deadline;
import dev.tautwire.connection.internal.ServerLife.Fact;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.body.BodyEncoder;
import dev.tautwire.wire.head.Head;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.internal.OutgoingFraming;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The two parts of the state that follow from the exchanges, and the table as each policy walks it. */
class ServerStateTest {
    private static final List<String> SWITCHES = List.of(
            "manageFraming",
            "manageConnection",
            "holdRequests",
            "keepAliveAfterRefusedConnect",
            "parseRequestsAfterConnect",
            "continueImmediately");
    private static final List<String> REQUESTS = List.of(
            "GET", "HEAD", "HEAD", "GET 1.0 connection=keep-alive", "GET 1.0", "GET connection=close", "CONNECT");
    private static final List<String> RESPONSES =
            List.of("200 CL=1", "403 CL=1", "403 TE=chunked", "403", "403 connection=close", "304");

    private final BodyEncoder body = new BodyEncoder();

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            # switches turned from their default | depth | steps | reading | when congested | owed
            ''                  | 1 | ''                                | HEAD       | HELD       | NOTHING
            holdRequests        | 1 | ''                                | HEAD       | HEAD       | NOTHING
            manageConnection    | 1 | ''                                | HEAD       | HELD       | UNSEEN
            ''                  | 1 | GET                               | HELD       | HELD       | RESPONSE
            ''                  | 2 | GET                               | HEAD       | HELD       | RESPONSE
            ''                  | 2 | GET > GET                         | HELD       | HELD       | RESPONSE
            ''                  | 1 | GET > 200 CL=1                    | HEAD       | HELD       | NOTHING
            ''                  | 2 | POST CL=1                         | BODY       | BODY       | RESPONSE
            continueImmediately | 2 | POST CL=1 expect=100-continue     | BODY       | BODY       | CONTINUE
            ''                  | 2 | GET connection=close              | AFTER_LAST | AFTER_LAST | RESPONSE
            manageConnection    | 2 | GET connection=close              | HEAD       | HELD       | UNSEEN
            ''                  | 2 | CONNECT                           | OFFER      | OFFER      | RESPONSE
            holdRequests        | 2 | CONNECT                           | HEAD       | HEAD       | RESPONSE
            holdRequests        | 2 | CONNECT connection=close          | OFFER      | OFFER      | RESPONSE
            holdRequests        | 2 | CONNECT > 200                     | OFFER      | OFFER      | RESPONSE
            ''                  | 2 | CONNECT > 200 > tunnel            | TUNNEL     | TUNNEL     | RESPONSE
            ''                  | 2 | refuse                            | DISCARD    | DISCARD    | REFUSAL
            ''                  | 2 | GET > refuse                      | DISCARD    | DISCARD    | RESPONSE
            manageConnection    | 2 | drain                             | HEAD       | HELD       | NOTHING
            manageConnection    | 2 | drain > GET                       | HELD       | HELD       | RESPONSE
            ''                  | 1 | no encoder > GET                  | HEAD       | HEAD       | UNSEEN
            ''                  | 1 | no encoder > refuse               | DISCARD    | DISCARD    | UNSENDABLE_REFUSAL
            ''                  | 1 | no decoder                        | REMOVED    | REMOVED    | NOTHING
            """)
    void readingAndOwedFollowFromTheExchanges(
            String turned, int depth, String steps, String reading, String whenCongested, String owed)
            throws ReflectiveOperationException {
        ServerState state = start(Policy.of(config(Set.of(turned), depth), Policy.Shape.SERVER_CODEC));
        for (String step : steps.split(" > ", -1)) {
            take(state, step);
        }

        assertThat(state.reading(false)).as("reading").isEqualTo(named(reading));
        assertThat(state.reading(true)).as("when congested").isEqualTo(named(whenCongested));
        assertThat(state.owed()).as("owed").isEqualTo(named(owed));
    }

    @Test
    void underEveryPolicyResponsesStayApartAndAHiddenEndIsTimed() throws ReflectiveOperationException {
        Random random = new Random(1);
        for (Policy policy : everyPolicy()) {
            for (int round = 0; round < 20; round++) {
                walk(policy, random);
            }
        }
    }

    private void walk(Policy policy, Random random) {
        ServerState state = start(policy);
        Queue<String> unanswered = new ArrayDeque<>();
        for (int step = 0; step < 24 && state.isOpen(); step++) {
            assertThat(state.deadline(true)).isEqualTo(Deadline.HIDDEN_END);
            if (state.reading(false) == ServerStates.HEAD && random.nextInt(3) > 0) {
                String request = REQUESTS.get(random.nextInt(REQUESTS.size()));
                unanswered.add(request);
                take(state, request);
            } else if (!unanswered.isEmpty() && state.awaitsResponse()) {
                String request = unanswered.remove();
                long length = respond(state, RESPONSES.get(random.nextInt(RESPONSES.size())));
                assertThat(request.equals("HEAD") && length != 0)
                        .as("a body for HEAD, %s", policy.config)
                        .isFalse();
                if (policy.config.manageFraming()) {
                    assertThat(request.contains("1.0") && length == Head.CHUNKED)
                            .isFalse();
                    assertThat(length != Head.UNTIL_CLOSE || (!state.acceptsWrites() && closes(state)))
                            .as("a close after an unframed body, %s", policy.config)
                            .isTrue();
                }
            }
        }
    }

    private static boolean closes(ServerState state) {
        state.setFreshInput(false);
        return state.next(false) == Action.FLUSH;
    }

    @Test
    void aRequestThatIsTooOldToRememberGetsAHeadAndAClose() {
        ServerState state = start(Policy.of(Http1Config.stockCompatible(), Policy.Shape.SERVER_HALVES));
        HeadWriter get = ExchangeTest.start("GET");
        get.frame();
        for (int count = 0; count < 140_000; count++) {
            state.headRead(get.request());
        }

        assertThat(respond(state, "200 CL=1")).isNotZero();
        assertThat(respond(state, "200 CL=1")).isZero();
        assertThat(closes(state)).isTrue();
    }

    @Test
    void equalConfigurationsShareAPolicy() {
        Http1Config preset = Http1Config.stockCompatible();
        Policy first = Policy.of(preset, Policy.Shape.SERVER_CODEC);

        assertThat(Policy.of(preset.toBuilder().build(), Policy.Shape.SERVER_CODEC))
                .isSameAs(first);
        assertThat(first.withEncoder(preset.toBuilder().build())).isSameAs(first);
        assertThat(Policy.of(preset, Policy.Shape.SERVER_HALVES)).isNotSameAs(first);
    }

    private static List<Policy> everyPolicy() throws ReflectiveOperationException {
        List<Policy> policies = new ArrayList<>();
        for (int mix = 0; mix < 1 << SWITCHES.size(); mix++) {
            int bits = mix;
            List<String> turned = SWITCHES.stream()
                    .filter(name -> (bits >> SWITCHES.indexOf(name) & 1) != 0)
                    .toList();
            for (int depth : List.of(1, 2, 128)) {
                policies.add(Policy.of(config(Set.copyOf(turned), depth), Policy.Shape.SERVER_CODEC));
                policies.add(Policy.of(config(Set.copyOf(turned), depth), Policy.Shape.SERVER_HALVES));
            }
        }
        return policies;
    }

    private static Http1Config config(Set<String> turned, int depth) throws ReflectiveOperationException {
        Http1Config.Builder builder = Http1Config.builder().maxPipelinedRequests(depth);
        for (String name : SWITCHES) {
            boolean byDefault = (boolean) Http1Config.class.getMethod(name).invoke(Http1Config.defaults());
            Http1Config.Builder.class
                    .getMethod(name, boolean.class)
                    .invoke(builder, byDefault != turned.contains(name));
        }
        return builder.build();
    }

    private static ServerState start(Policy policy) {
        ServerState state = new ServerState(policy);
        state.decoderAdded();
        state.encoderAdded(null);
        return state;
    }

    private void take(ServerState state, String step) {
        switch (step) {
            case "" -> {}
            case "tunnel" -> state.tunnelOpened();
            case "drain" -> state.report(Fact.KEEP_ALIVE_DISABLED);
            case "no encoder" -> state.encoderRemoved();
            case "no decoder" -> state.decoderRemoved();
            case "refuse" -> {
                state.headUnreadable(null);
                state.requestRefused();
            }
            default -> {
                if (Character.isDigit(step.charAt(0))) {
                    respond(state, step);
                } else {
                    HeadWriter request = ExchangeTest.start(step);
                    request.frame();
                    state.headRead(request.request());
                }
            }
        }
    }

    /** Sends a whole response as a stream, and returns the length by which its body is framed. */
    private long respond(ServerState state, String response) {
        HeadWriter writer = ExchangeTest.start(response);
        Exchange exchange = state.beginResponse();
        boolean hasBody =
                OutgoingHeads.completeResponse(exchange, writer, body, OutgoingFraming.UNKNOWN_LENGTH, state.policy());
        long length = hasBody ? writer.response().bodyLength() : 0;
        state.responseBodyBegun(length);
        if (exchange.isSendingBody(Role.SERVER)) {
            state.responseEnded();
        }
        return length;
    }

    private static long named(String state) throws ReflectiveOperationException {
        return ServerStates.class.getDeclaredField(state).getLong(null);
    }
}
