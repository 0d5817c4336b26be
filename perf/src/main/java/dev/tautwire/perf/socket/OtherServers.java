package dev.tautwire.perf.socket;

import dev.tautwire.perf.harness.ServiceHandler;
import io.activej.eventloop.Eventloop;
import io.activej.http.HttpHeader;
import io.activej.http.HttpHeaders;
import io.activej.http.HttpRequest;
import io.activej.http.HttpResponse;
import io.activej.http.HttpServer;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.util.NetUtil;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import java.io.IOException;
import java.net.InetSocketAddress;

/** The service on other JVM servers, each through its own API, with one event loop. Each method returns the port. */
final class OtherServers {
    private static final HttpHeader STRICT_TRANSPORT_SECURITY = HttpHeaders.of("Strict-Transport-Security");
    private static final HttpHeader CONTENT_TYPE_OPTIONS = HttpHeaders.of("X-Content-Type-Options");
    private static final HttpHeader REQUEST_ID = HttpHeaders.of("X-Request-ID");

    private OtherServers() {}

    static int activeJ(ServiceHandler service) throws IOException {
        Eventloop loop = Eventloop.create();
        HttpServer server = HttpServer.builder(
                        loop, request -> answer(service, request).toPromise())
                .withListenAddress(new InetSocketAddress(NetUtil.LOCALHOST4, 0))
                .build();
        server.listen();
        int port = server.getBoundAddresses().get(0).getPort();
        new Thread(loop).start();
        return port;
    }

    /** ActiveJ adds Content-Length itself. */
    private static HttpResponse answer(ServiceHandler service, HttpRequest request) {
        service.read(
                request.getPathAndQuery(),
                request.getHeader(HttpHeaders.HOST),
                request.getHeader(HttpHeaders.USER_AGENT));
        return HttpResponse.ok200()
                .withHeader(HttpHeaders.DATE, ServiceHandler.value(0))
                .withHeader(HttpHeaders.CONTENT_TYPE, ServiceHandler.value(1))
                .withHeader(HttpHeaders.CACHE_CONTROL, ServiceHandler.value(3))
                .withHeader(HttpHeaders.ETAG, ServiceHandler.value(4))
                .withHeader(HttpHeaders.VARY, ServiceHandler.value(5))
                .withHeader(STRICT_TRANSPORT_SECURITY, ServiceHandler.value(6))
                .withHeader(CONTENT_TYPE_OPTIONS, ServiceHandler.value(7))
                .withHeader(REQUEST_ID, service.nextRequestId())
                .withBody(ServiceHandler.body())
                .build();
    }

    static int vertx(ServiceHandler service) {
        return Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1).setPreferNativeTransport(true))
                .createHttpServer(new HttpServerOptions().setHttp2ClearTextEnabled(false))
                .requestHandler(request -> answer(service, request))
                .listen(0, NetUtil.LOCALHOST4.getHostAddress())
                .await()
                .actualPort();
    }

    private static void answer(ServiceHandler service, HttpServerRequest request) {
        service.read(
                request.uri(), request.getHeader(HttpHeaderNames.HOST), request.getHeader(HttpHeaderNames.USER_AGENT));
        request.response()
                .putHeader(HttpHeaderNames.DATE, ServiceHandler.value(0))
                .putHeader(HttpHeaderNames.CONTENT_TYPE, ServiceHandler.value(1))
                .putHeader(HttpHeaderNames.CONTENT_LENGTH, ServiceHandler.value(2))
                .putHeader(HttpHeaderNames.CACHE_CONTROL, ServiceHandler.value(3))
                .putHeader(HttpHeaderNames.ETAG, ServiceHandler.value(4))
                .putHeader(HttpHeaderNames.VARY, ServiceHandler.value(5))
                .putHeader("Strict-Transport-Security", ServiceHandler.value(6))
                .putHeader("X-Content-Type-Options", ServiceHandler.value(7))
                .putHeader("X-Request-ID", service.nextRequestId())
                .end(Buffer.buffer(ServiceHandler.body()));
    }
}
