package dev.tautwire.example.client;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpContentDecompressor;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.LastHttpContent;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** Where one URL's response goes. A file is not touched until a response has come. */
final class Output implements AutoCloseable {
    private final Options options;
    private final String name;
    private final Console console;
    private final Progress progress;

    /** Decompresses on the writing thread, so that a small input that grows huge is never held in memory. */
    private final EmbeddedChannel body = new EmbeddedChannel();

    private @Nullable OutputStream file;
    private @Nullable Throwable error;

    Output(Options options, String name, Console console) {
        this.options = options;
        this.name = name;
        this.console = console;
        this.progress = new Progress(console.err(), console.errIsTerminal() && !name.equals(Options.STANDARD));
        if (options.compressed) {
            body.pipeline().addLast(new HttpContentDecompressor(0));
        }
        body.pipeline().addLast(new BodyWriter());
    }

    void note(String text) {
        trace("* ", text);
    }

    void request(HttpRequest head) {
        trace("> ", head.method() + " " + head.uri() + " HTTP/1.1\r\n" + lines(head.headers()) + "\r\n");
    }

    void response(HttpResponse head) throws Failure {
        show(head.protocolVersion() + " " + head.status() + "\r\n" + lines(head.headers()) + "\r\n");
        if (head.status().code() >= 200) {
            progress.start(head.headers().get("Content-Length"));
            pass(head);
        }
    }

    /** Releases the piece. */
    void content(HttpContent piece) throws Failure {
        String trailers = piece instanceof LastHttpContent last ? lines(last.trailingHeaders()) : null;
        progress.advance(piece.content().readableBytes());
        pass(piece);
        if (trailers != null) {
            progress.finish();
            show(trailers);
        }
    }

    private void pass(HttpObject part) throws Failure {
        body.writeInbound(part);
        if (error != null) {
            throw error instanceof DecoderException
                    ? new Failure(Failure.BAD_COMPRESSION, "Cannot decompress", error)
                    : cannotWrite(error);
        }
    }

    private void show(String text) throws Failure {
        trace("< ", text);
        try {
            stream().write(options.include ? text.getBytes(ISO_8859_1) : new byte[0]);
        } catch (IOException e) {
            throw cannotWrite(e);
        }
    }

    private void trace(String prefix, String text) {
        if (options.verbose) {
            text.lines().forEach(line -> console.err().println(prefix + line.replaceAll("\\p{Cc}", " ")));
        }
    }

    private static String lines(HttpHeaders fields) {
        StringBuilder text = new StringBuilder();
        fields.forEach(field -> text.append(field.getKey() + ": " + field.getValue() + "\r\n"));
        return text.toString();
    }

    private OutputStream stream() throws IOException {
        if (file == null && !name.equals(Options.STANDARD)) {
            file = new FileOutputStream(name);
        }
        return file == null ? console.out() : file;
    }

    private static Failure cannotWrite(Throwable cause) {
        return new Failure(Failure.CANNOT_WRITE, "Cannot write", cause);
    }

    @Override
    public void close() throws Failure {
        progress.finish();
        body.finishAndReleaseAll();
        try {
            if (file != null) {
                file.close();
            }
        } catch (IOException e) {
            throw cannotWrite(e);
        }
    }

    private final class BodyWriter extends SimpleChannelInboundHandler<HttpObject> {
        @Override
        protected void channelRead0(ChannelHandlerContext ctx, HttpObject part) throws IOException {
            if (part instanceof HttpContent piece && error == null) {
                stream().write(ByteBufUtil.getBytes(piece.content()));
            }
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
            error = cause;
        }
    }
}
