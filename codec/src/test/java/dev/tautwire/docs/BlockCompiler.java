package dev.tautwire.docs;

import static java.util.stream.Collectors.joining;

import com.sun.source.util.JavacTask;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/**
 * Compiles a block as the statements of a method or, if it is not that, as the members of a class. It may begin with
 * imports, and may use {@link #VARIABLES}, Tautwire's API and the {@link #LIBRARIES} without declaring them.
 */
final class BlockCompiler implements AutoCloseable {
    static final String VARIABLES = """
            ChannelPipeline pipeline; Channel channel; SocketChannel ch; ChannelHandlerContext ctx;
            ChannelHandler handler, app, application; ChannelInitializer<Channel> initializer;
            EventLoopGroup group; ServerBootstrap bootstrap; Executor executor; SslContext sslContext;
            Http1Config config; HttpRequest request; HttpResponse response; Call call;
            InputStream in; OutputStream out; ByteBuffer buffer; byte[] bytes;
            """;

    private static final String LIBRARIES = """
            java.io java.net java.nio java.nio.charset java.nio.file java.time java.util java.util.concurrent
            java.util.concurrent.atomic java.util.function io.netty.bootstrap io.netty.buffer io.netty.channel
            io.netty.channel.socket io.netty.handler.codec io.netty.handler.codec.http io.netty.handler.ssl
            io.netty.handler.stream io.netty.handler.timeout io.netty.util
            """;

    /** Netty has classes of these names too. */
    private static final String PREFERRED =
            "import dev.tautwire.wire.message.Headers; import dev.tautwire.wire.message.Version;";

    private static final Path SOURCES = Path.of("src", "main", "java");
    private static final Pattern IMPORT = Pattern.compile("(?m)^ *import [^;]+;");

    private final JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
    private final StandardJavaFileManager files = javac.getStandardFileManager(null, null, null);
    private final String imports;

    BlockCompiler() throws IOException {
        imports = Stream.concat(Stream.of(LIBRARIES.split("\\s+")), apiPackages().stream())
                .map(name -> "import " + name + ".*;")
                .collect(joining("", PREFERRED, ""));
    }

    /** Each error, with its place in the page. */
    List<String> errors(CodeBlock block) throws IOException {
        if (block.code().contains("static void main(")) {
            // A whole program must compile as it is pasted.
            return errors(block, block.code(), JavacTask::analyze);
        }
        String statements = wrap(block, "void run() throws Throwable {", "}");
        String members = wrap(block, "", "");
        boolean isMembers = !errors(block, statements, JavacTask::parse).isEmpty()
                && errors(block, members, JavacTask::parse).isEmpty();
        return errors(block, isMembers ? members : statements, JavacTask::analyze);
    }

    /** All that is added before the code is on its first line, so that line numbers hold. */
    private String wrap(CodeBlock block, String before, String after) {
        String ownImports =
                IMPORT.matcher(block.code()).results().map(MatchResult::group).collect(joining());
        return imports + ownImports + "class Given {" + VARIABLES.replace('\n', ' ') + "} class Block extends Given {"
                + before + IMPORT.matcher(block.code()).replaceAll("") + after + "}";
    }

    private List<String> errors(CodeBlock block, String source, Phase phase) throws IOException {
        JavaFileObject file = new SimpleJavaFileObject(URI.create("string:///Block.java"), JavaFileObject.Kind.SOURCE) {
            @Override
            public CharSequence getCharContent(boolean ignoreEncodingErrors) {
                return source;
            }

            @Override
            public boolean isNameCompatible(String className, JavaFileObject.Kind kind) {
                return true;
            }
        };
        DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
        phase.run((JavacTask) javac.getTask(null, files, diagnostics, List.of("-proc:none"), null, List.of(file)));
        return diagnostics.getDiagnostics().stream()
                .filter(diagnostic -> diagnostic.getKind() == Diagnostic.Kind.ERROR)
                .map(error -> block.page().getFileName() + ":" + (block.firstLine() + error.getLineNumber() - 1) + ": "
                        + error.getMessage(Locale.ROOT))
                .toList();
    }

    private static List<String> apiPackages() throws IOException {
        try (Stream<Path> tree = Files.walk(SOURCES)) {
            return tree.filter(file -> file.endsWith("package-info.java"))
                    .map(file -> SOURCES.relativize(file.getParent()).toString().replaceAll("[/\\\\]", "."))
                    .filter(name -> !name.endsWith(".internal") && !name.endsWith(".scan"))
                    .toList();
        }
    }

    @Override
    public void close() throws IOException {
        files.close();
    }

    private interface Phase {
        void run(JavacTask task) throws IOException;
    }
}
