package dev.tautwire.perf.harness;

import static dev.tautwire.perf.workload.Workload.BALANCED;
import static dev.tautwire.perf.workload.Workload.BROWSER;
import static dev.tautwire.perf.workload.Workload.CHUNKED;
import static dev.tautwire.perf.workload.Workload.EVENTS;
import static dev.tautwire.perf.workload.Workload.LARGE_CHUNKED;
import static dev.tautwire.perf.workload.Workload.LARGE_FIXED;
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
    LOGGED,
    /** The service with Netty's headers, behind Netty's aggregator. */
    TYPICAL,
    /** The same, with a walk through the request's fields. */
    ITERATE,
    /** The same, with a copy of the request's fields into Netty's headers. */
    COPY,
    /** The service behind ten more handlers, with Tautwire put in by install. */
    INSTALLED,
    /** The same, with a new connection for each request. */
    CONNECTION_INSTALLED,
    /** A server writes events, 16 a flush. */
    EVENTS_WRITE,
    /** A proxy passes events on, 16 a read. */
    EVENTS_RELAY,
    /** The same, where Tautwire delivers the chunks of a read as one piece. */
    EVENTS_MERGED,
    /** A client reads events, one a read. */
    EVENTS_READ,
    /** A server writes a large body. */
    DOWNLOAD,
    /** A proxy passes a large body on. */
    RELAY,
    /** A server reads a large body. */
    UPLOAD;

    public List<Workload> workloads() {
        return switch (this) {
            case SERVICE, STOCK_HEADERS, HOP -> List.of(BROWSER, BALANCED);
            case PARSE -> List.of(TINY, BROWSER, BALANCED, MIX, RESPONSE);
            case DECODE -> List.of(TINY, BROWSER, BALANCED, POST, CHUNKED, MIX, RESPONSE);
            case ENCODE, CLIENT -> List.of(RESPONSE);
            case EXCHANGE -> List.of(TINY, BROWSER, BALANCED, POST, CHUNKED, MIX, SPLIT);
            case FIELDS, HANDLERS, LOGGED, TYPICAL, ITERATE, COPY, CONNECTION_INSTALLED -> List.of(BROWSER);
            case INSTALLED -> List.of(BROWSER, TINY);
            case EVENTS_WRITE, EVENTS_RELAY, EVENTS_MERGED, EVENTS_READ -> List.of(EVENTS);
            case DOWNLOAD -> List.of(LARGE_CHUNKED);
            case RELAY -> List.of(LARGE_CHUNKED, LARGE_FIXED);
            case UPLOAD -> List.of(LARGE_FIXED);
        };
    }

    /** The workloads of a run in which the user chose neither rows nor workloads. */
    public List<Workload> usualWorkloads() {
        return switch (this) {
            case SERVICE, STOCK_HEADERS, HOP, EXCHANGE -> List.of(BROWSER);
            default -> workloads();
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
            case TYPICAL -> new Aggregated(messages, contender.serverCodec(), Aggregated.Fields.LEAVE, blackhole);
            case ITERATE -> new Aggregated(messages, contender.serverCodec(), Aggregated.Fields.ITERATE, blackhole);
            case COPY -> new Aggregated(messages, contender.serverCodec(), Aggregated.Fields.COPY, blackhole);
            case INSTALLED -> new Installed.Persistent(messages, contender, blackhole);
            case CONNECTION_INSTALLED -> new Installed.OneShot(messages, contender, blackhole);
            case EVENTS_WRITE, DOWNLOAD -> new Transfer.Download(workload, contender.serverCodec(), blackhole);
            case EVENTS_RELAY, RELAY -> new Transfer.Relay(workload, contender.serverCodec(), contender.clientCodec());
            case EVENTS_MERGED -> new Transfer.Relay(workload, contender.serverCodec(), contender.mergingClientCodec());
            case EVENTS_READ -> new Transfer.Subscription(workload, contender.clientCodec());
            case UPLOAD -> new Transfer.Upload(workload, contender.serverCodec(), blackhole);
        };
    }

    public String title() {
        return switch (this) {
            case STOCK_HEADERS -> "service, stock headers";
            case FIELDS -> "exchange, all fields read";
            case CLIENT -> "client, with its request";
            case HANDLERS -> "exchange, all handlers";
            case LOGGED -> "exchange, handlers and log";
            case ITERATE -> "typical, fields iterated";
            case COPY -> "typical, fields copied";
            case CONNECTION_INSTALLED -> "installed, new connection";
            case EVENTS_WRITE -> "write, 16 a flush";
            case EVENTS_RELAY -> "relay, 16 a read";
            case EVENTS_MERGED -> "relay, with mergeChunks";
            case EVENTS_READ -> "read, 1 a read";
            default -> toString();
        };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
