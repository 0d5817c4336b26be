package dev.tautwire.handler;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.net.BindException;
import java.net.ConnectException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Checks the path of a Unix domain socket before a bind: epoll's would delete whatever is there, and NIO's nothing. */
final class SocketFiles {
    /** The most that the JDK takes on Linux. Netty's epoll transport would cut a longer path short. */
    private static final int MAX_PATH_BYTES = 106;

    private static final int TYPE_BITS = 0xF000;
    private static final int SOCKET_TYPE = 0xC000;

    private SocketFiles() {}

    /** Removes a socket file that nobody listens on, and refuses to touch anything else. */
    static void clear(Path path) throws IOException {
        if (path.toString().getBytes(UTF_8).length > MAX_PATH_BYTES) {
            throw new BindException("the path is longer than " + MAX_PATH_BYTES + " bytes");
        }
        if (!Files.exists(path, NOFOLLOW_LINKS)) {
            requireDirectory(path.toAbsolutePath().getParent());
        } else if (!isSocket(path)) {
            throw new BindException("a file that is not a socket is in the way");
        } else if (isLive(path)) {
            throw new BindException("the socket is in use");
        } else {
            Files.deleteIfExists(path);
        }
    }

    private static void requireDirectory(@Nullable Path directory) throws BindException {
        if (directory != null && !Files.isDirectory(directory)) {
            throw new BindException("there is no directory " + directory);
        }
    }

    private static boolean isSocket(Path path) throws IOException {
        return path.getFileSystem().supportedFileAttributeViews().contains("unix")
                && Files.getAttribute(path, "unix:mode", NOFOLLOW_LINKS) instanceof Integer mode
                && (mode & TYPE_BITS) == SOCKET_TYPE;
    }

    /** Only a refusal proves that nobody listens. A full backlog, or a lack of permission, is thrown. */
    private static boolean isLive(Path path) throws IOException {
        try (SocketChannel probe = SocketChannel.open(StandardProtocolFamily.UNIX)) {
            probe.configureBlocking(false);
            probe.connect(UnixDomainSocketAddress.of(path));
            return true;
        } catch (ConnectException refused) {
            return false;
        }
    }
}
