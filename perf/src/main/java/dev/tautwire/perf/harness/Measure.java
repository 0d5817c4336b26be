package dev.tautwire.perf.harness;

import static dev.tautwire.perf.workload.Workload.BALANCED;
import static dev.tautwire.perf.workload.Workload.BROWSER;
import static dev.tautwire.perf.workload.Workload.CHUNKED;
import static dev.tautwire.perf.workload.Workload.MIX;
import static dev.tautwire.perf.workload.Workload.POST;
import static dev.tautwire.perf.workload.Workload.RESPONSE;
import static dev.tautwire.perf.workload.Workload.SPLIT;
import static dev.tautwire.perf.workload.Workload.TINY;

import dev.tautwire.perf.workload.Message;
import dev.tautwire.perf.workload.Workload;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;

/** The jobs that are timed, with the workloads and peers of each. */
public enum Measure {
    /** A request in and a usual response out: see {@link ServiceHandler}. With Tautwire it uses Http1Headers. */
    SERVICE,
    /** The same, with Netty's headers for every codec. */
    STOCK_HEADERS,
    /** A request and its response through a proxy. */
    HOP,
    /** A head in a byte array, without Netty. */
    PARSE,
    /** A decoder alone in a pipeline. */
    DECODE,
    /** An encoder alone in a pipeline. */
    ENCODE,
    /** A request in and a response out: see {@link ExchangeHandler}. */
    EXCHANGE,
    /** An exchange whose handler also reads every field as a String. */
    FIELDS,
    /** A bare GET out and a response in, through a client codec. */
    CLIENT,
    /** An exchange through all the handlers of a server, against the bare stock codec. */
    HANDLERS,
    /** The same with an access log, which another thread writes to nowhere. */
    LOGGED;

    public List<Workload> workloads() {
        return switch (this) {
            case SERVICE, STOCK_HEADERS, HOP -> List.of(BROWSER, BALANCED);
            case PARSE -> List.of(TINY, BROWSER, BALANCED, MIX, RESPONSE);
            case DECODE -> List.of(TINY, BROWSER, BALANCED, POST, CHUNKED, MIX, RESPONSE);
            case ENCODE, CLIENT -> List.of(RESPONSE);
            case EXCHANGE -> List.of(TINY, BROWSER, BALANCED, POST, CHUNKED, MIX, SPLIT);
            case FIELDS, HANDLERS, LOGGED -> List.of(BROWSER);
        };
    }

    public List<Contender> peers() {
        return this == PARSE
                ? List.of(Contender.NETTY, Contender.JETTY, Contender.HTTPARSE, Contender.PICOHTTPPARSER)
                : List.of(Contender.NETTY);
    }

    /** What a contender runs for this measure. Netty has no parser apart from its decoder, so that stands in. */
    public Measure asRunBy(Contender contender) {
        return switch (this) {
            case PARSE -> contender == Contender.NETTY ? DECODE : this;
            case HANDLERS, LOGGED -> contender == Contender.NETTY ? EXCHANGE : this;
            default -> this;
        };
    }

    /** Must be called on a {@link BenchmarkLoop}. What the operation reads is handed to the blackhole. */
    Operation prepare(Workload workload, Contender contender, Consumer<Object> blackhole) {
        List<Message> messages = workload.messages();
        boolean responses = workload == RESPONSE;
        return switch (asRunBy(contender)) {
            case SERVICE, STOCK_HEADERS ->
                new Service(messages, contender.serverCodec(), this == SERVICE && contender.isTautwire(), blackhole);
            case HOP -> new Hop(messages, contender, blackhole);
            case PARSE ->
                contender.isTautwire()
                        ? new CoreParse(messages, responses, blackhole)
                        : new JettyParse(messages, responses, blackhole);
            case DECODE ->
                new Decode(messages, responses ? contender.responseDecoder() : contender.requestDecoder(), blackhole);
            case HANDLERS, LOGGED -> new FullServer(messages, this == LOGGED, blackhole);
            case CLIENT -> new ClientExchange(messages, contender.clientCodec(), blackhole);
            case ENCODE -> new Encode(messages.get(0), contender.responseEncoder());
            case EXCHANGE, FIELDS -> new Exchange(messages, contender.serverCodec(), this == FIELDS, blackhole);
        };
    }

    public String title() {
        return switch (this) {
            case STOCK_HEADERS -> "service, stock headers";
            case FIELDS -> "exchange, all fields read";
            case CLIENT -> "client, with its request";
            case HANDLERS -> "exchange, all handlers";
            case LOGGED -> "exchange, handlers and log";
            default -> toString();
        };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
