package dev.tautwire.example.client;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tautwire.example.client.Request.Body;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.Base64;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Turns the options into a request for each URL, as curl does. */
final class Requests {
    private final Options options;
    private final Console console;
    private final @Nullable Body form;

    Requests(Options options, Console console) throws Failure {
        this.options = options;
        this.console = console;
        this.form = options.data.isEmpty() ? null : readForm();
    }

    Request forUrl(int index) throws Failure {
        URL url = parse(options.urls.get(index));
        String upload = index < options.uploads.size() ? options.uploads.get(index) : null;
        Body body = upload == null ? form : upload(upload);
        String usualMethod = upload != null ? "PUT" : form != null ? "POST" : "GET";
        try {
            HttpMethod method = HttpMethod.valueOf(options.method == null ? usualMethod : options.method);
            HttpRequest head = new DefaultHttpRequest(HttpVersion.HTTP_1_1, method, target(url, upload));
            describeUrl(url, head.headers());
            if (body != null) {
                describeBody(body, head.headers());
            }
            applyOwnFields(head.headers());
            return new Request(Origin.of(url), head, body);
        } catch (IllegalArgumentException e) {
            throw new Failure(Failure.USAGE, "Bad request", e);
        }
    }

    private static URL parse(String text) throws Failure {
        String absolute = text.matches("[\\w+.-]+://.*") ? text : "http://" + text;
        if (!absolute.matches("(?is)https?://.*")) {
            throw new Failure(Failure.UNSUPPORTED_SCHEME, "Not http or https: " + text);
        }
        try {
            // Not URI, which refuses what browsers send, such as | in a query or _ in a host.
            URL url = new URL(absolute);
            if (url.getHost().isEmpty()
                    || url.getPort() > 65535
                    || absolute.chars().anyMatch(c -> c <= ' ')) {
                throw new MalformedURLException("it needs a host, a port up to 65535, and no spaces");
            }
            return url;
        } catch (MalformedURLException e) {
            throw new Failure(Failure.BAD_URL, "Bad URL " + text, e);
        }
    }

    /** An upload to a directory takes the name of its file. */
    private static String target(URL url, @Nullable String upload) {
        String path = url.getPath().isEmpty() ? "/" : url.getPath();
        if (path.endsWith("/") && upload != null && !upload.equals(Options.STANDARD)) {
            path += URLEncoder.encode(new File(upload).getName(), UTF_8).replace("+", "%20");
        }
        return url.getQuery() == null ? path : path + '?' + url.getQuery();
    }

    private void describeUrl(URL url, HttpHeaders fields) {
        boolean usualPort = url.getPort() < 0 || url.getPort() == url.getDefaultPort();
        fields.set("Host", usualPort ? url.getHost() : url.getHost() + ':' + url.getPort());
        if (url.getUserInfo() != null) {
            String user = URLDecoder.decode(url.getUserInfo().replace("+", "%2B"), UTF_8);
            byte[] credentials = (user.contains(":") ? user : user + ':').getBytes(UTF_8);
            fields.set("Authorization", "Basic " + Base64.getEncoder().encodeToString(credentials));
        }
        fields.set("User-Agent", "tautwire-client-example").set("Accept", "*/*");
        if (options.compressed) {
            fields.set("Accept-Encoding", "deflate, gzip");
        }
    }

    private void describeBody(Body body, HttpHeaders fields) {
        if (body.length() < 0) {
            fields.set("Transfer-Encoding", "chunked");
        } else {
            fields.set("Content-Length", body.length());
        }
        if (form != null) {
            fields.set("Content-Type", "application/x-www-form-urlencoded");
        } else if (body.length() != 0) {
            fields.set("Expect", "100-continue");
        }
    }

    private void applyOwnFields(HttpHeaders fields) {
        HttpHeaders own = new DefaultHttpHeaders();
        for (String line : options.headers) {
            String[] parts = asBytes(line).split(":", 2);
            if (parts.length == 2) {
                fields.remove(parts[0]);
                if (!parts[1].isBlank()) {
                    own.add(parts[0], parts[1].trim());
                }
            } else if (line.endsWith(";")) {
                own.add(line.substring(0, line.length() - 1), "");
            } else {
                throw new IllegalArgumentException("-H needs 'Name: value', not " + line);
            }
        }
        own.names().forEach(fields::remove);
        fields.add(own);
        if (fields.contains("Transfer-Encoding")) {
            fields.remove("Content-Length");
        }
    }

    private Body readForm() throws Failure {
        StringJoiner joined = new StringJoiner("&");
        for (String part : options.data) {
            joined.add(part.startsWith("@") ? readWithoutLineEnds(part.substring(1)) : asBytes(part));
        }
        byte[] bytes = joined.toString().getBytes(ISO_8859_1);
        return new Body(bytes.length, () -> new ByteArrayInputStream(bytes));
    }

    private String readWithoutLineEnds(String name) throws Failure {
        try (InputStream in = open(name)) {
            return new String(in.readAllBytes(), ISO_8859_1).replaceAll("[\r\n]", "");
        } catch (IOException e) {
            throw new Failure(Failure.CANNOT_READ, "Cannot read", e);
        }
    }

    private Body upload(String name) throws Failure {
        File file = new File(name);
        boolean standard = name.equals(Options.STANDARD);
        if (!standard && (file.isDirectory() || !file.canRead())) {
            throw new Failure(Failure.CANNOT_READ, "Cannot read " + name);
        }
        return new Body(!standard && file.isFile() ? file.length() : -1, () -> open(name));
    }

    private InputStream open(String name) throws IOException {
        return name.equals(Options.STANDARD) ? console.in() : new FileInputStream(name);
    }

    /** The text's UTF-8, a character for each byte. */
    private static String asBytes(String text) {
        return new String(text.getBytes(UTF_8), ISO_8859_1);
    }
}
