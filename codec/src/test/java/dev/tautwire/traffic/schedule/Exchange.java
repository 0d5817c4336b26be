package dev.tautwire.traffic.schedule;

import dev.tautwire.traffic.Dice;
import dev.tautwire.traffic.socket.Layout;
import dev.tautwire.traffic.socket.Layout.Neighbour;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Role;
import java.util.ArrayList;
import java.util.List;

/**
 * One request and its response.
 *
 * @param hasty whether the two ends go ahead where they need not wait for each other
 */
record Exchange(int number, Kind kind, Body request, Body response, boolean hasty) {
    enum Kind {
        PLAIN(200),
        EXPECTS_CONTINUE(200),
        DECLINED_UPGRADE(200),
        // No exchange follows one of these.
        SAYS_CLOSE(200),
        CLOSE_DELIMITED(200),
        REFUSED_EXPECTATION(417),
        REFUSED_CONNECT(403),
        UPGRADE(101),
        TUNNEL(200);

        final int status;

        Kind(int status) {
            this.status = status;
        }

        boolean switches() {
            return this == UPGRADE || this == TUNNEL;
        }

        boolean offersSwitch() {
            return switches() || this == DECLINED_UPGRADE || this == REFUSED_CONNECT;
        }

        boolean spendsConnection() {
            return this == SAYS_CLOSE
                    || this == CLOSE_DELIMITED
                    || this == REFUSED_EXPECTATION
                    || this == REFUSED_CONNECT;
        }
    }

    /** How a body is framed, and how an application writes it. */
    enum Shape {
        ABSENT,
        WHOLE,
        WITH_LENGTH,
        CHUNKED,
        CHUNKED_INPUT,
        UNTIL_CLOSE
    }

    record Body(Shape shape, int size) {
        static final Body ABSENT = new Body(Shape.ABSENT, 0);

        @Override
        public String toString() {
            return shape + " " + size;
        }
    }

    private static final List<Kind> REPEATABLE =
            List.of(Kind.PLAIN, Kind.PLAIN, Kind.EXPECTS_CONTINUE, Kind.DECLINED_UPGRADE);
    // Either side of the size up to which the encoder copies data, and of a TLS record.
    private static final List<Integer> SIZES = List.of(0, 5, 40, 1500, 2600, 20_000);
    private static final int MORE_THAN_THE_SOCKET_TAKES = 300_000;

    static List<Exchange> random(Dice dice, Layout layout) {
        List<Exchange> exchanges = new ArrayList<>();
        for (int before = dice.below(4); before > 0; before--) {
            exchanges.add(random(dice, layout, exchanges.size(), dice.pick(REPEATABLE)));
        }
        Kind last = dice.oneIn(5) ? Kind.CLOSE_DELIMITED : dice.pick(List.of(Kind.values()));
        // The aggregator answers every expectation with 100.
        boolean impossible = last == Kind.REFUSED_EXPECTATION && layout.has(Neighbour.AGGREGATOR);
        exchanges.add(random(dice, layout, exchanges.size(), impossible ? Kind.TUNNEL : last));
        return exchanges;
    }

    private static Exchange random(Dice dice, Layout layout, int number, Kind kind) {
        Body request = switch (kind) {
            case EXPECTS_CONTINUE, REFUSED_EXPECTATION ->
                new Body(dice.oneIn(2) ? Shape.WITH_LENGTH : Shape.CHUNKED, 5 + size(dice));
            default -> kind.offersSwitch() || dice.oneIn(3) ? Body.ABSENT : body(dice, layout);
        };
        Body response = switch (kind) {
            case UPGRADE, TUNNEL -> Body.ABSENT;
            case CLOSE_DELIMITED -> new Body(Shape.UNTIL_CLOSE, 5 + size(dice));
            default -> body(dice, layout);
        };
        return new Exchange(number, kind, request, response, dice.oneIn(2));
    }

    /** The nearest exchange that a subject with these settings can have. */
    Exchange suitedTo(Role role, Http1Config config) {
        boolean server = role == Role.SERVER;
        boolean answersExpectations = server && config.continueImmediately();
        Kind suited = switch (kind) {
            case TUNNEL ->
                (server ? config.parseRequestsAfterConnect() : config.parseResponsesAfterConnect())
                        ? Kind.UPGRADE
                        : kind;
            case REFUSED_EXPECTATION -> answersExpectations ? Kind.EXPECTS_CONTINUE : kind;
            // A server that reads on takes what was meant for the tunnel for a request, as it was told to.
            case REFUSED_CONNECT ->
                server
                                && (config.keepAliveAfterRefusedConnect()
                                        || !config.manageConnection()
                                        || !config.holdRequests())
                        ? Kind.DECLINED_UPGRADE
                        : kind;
            default -> kind;
        };
        boolean mustWait = (suited.switches() && server && !config.holdRequests())
                || (suited == Kind.EXPECTS_CONTINUE && answersExpectations);
        return new Exchange(number, suited, request, response, hasty && !mustWait);
    }

    private static Body body(Dice dice, Layout layout) {
        Shape chunked = layout.has(Neighbour.CHUNKED_WRITE) ? Shape.CHUNKED_INPUT : Shape.CHUNKED;
        return new Body(dice.pick(List.of(Shape.WHOLE, Shape.WITH_LENGTH, chunked)), size(dice));
    }

    private static int size(Dice dice) {
        return dice.oneIn(12) ? MORE_THAN_THE_SOCKET_TAKES : dice.pick(SIZES);
    }

    @Override
    public String toString() {
        return kind + "(" + request + " / " + response + (hasty ? ", hasty)" : ")");
    }
}
