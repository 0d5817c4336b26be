package dev.tautwire.testing;

import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** Loads the library and its tests anew, as a JVM that has just started would, and collects what it logs. */
public final class FreshLibrary extends URLClassLoader {
    private final Logger logger = Logger.getLogger("dev.tautwire");
    private final List<String> lines = new CopyOnWriteArrayList<>();
    private final Handler collector = new Handler() {
        @Override
        public void publish(LogRecord entry) {
            lines.add(entry.getLevel() + " " + entry.getMessage());
        }

        @Override
        public void flush() {}

        @Override
        public void close() {}
    };

    private final String anew;
    private String hidden = "";

    private FreshLibrary(String anew, Path... first) throws IOException {
        super(classPath(first), FreshLibrary.class.getClassLoader());
        this.anew = anew;
        logger.setLevel(Level.ALL);
        logger.setUseParentHandlers(false);
        logger.addHandler(collector);
    }

    /** On the Netty that is loaded already. The paths go ahead of the class path. */
    public static FreshLibrary open(Path... first) throws IOException {
        return new FreshLibrary("dev\\.tautwire\\..*", first);
    }

    /** With a Netty of its own. */
    public static FreshLibrary withNetty(Path... first) throws IOException {
        return new FreshLibrary("(dev\\.tautwire|io\\.netty)\\..*", first);
    }

    /** Makes the classes whose names match absent. */
    public FreshLibrary without(String pattern) {
        hidden = pattern;
        return this;
    }

    /** Calls a static method without parameters on this loader's copy of a class. */
    public Object call(Class<?> type, String name) throws ReflectiveOperationException {
        var method = loadClass(type.getName()).getDeclaredMethod(name);
        method.setAccessible(true);
        return method.invoke(null);
    }

    /** Each entry's level and message. */
    public List<String> lines() {
        return lines;
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (name.matches(hidden)) {
            throw new ClassNotFoundException(name);
        }
        synchronized (getClassLoadingLock(name)) {
            Class<?> loaded = findLoadedClass(name);
            return loaded != null ? loaded : name.matches(anew) ? findClass(name) : super.loadClass(name, resolve);
        }
    }

    @Override
    public void close() throws IOException {
        logger.removeHandler(collector);
        logger.setUseParentHandlers(true);
        logger.setLevel(null);
        super.close();
    }

    private static URL[] classPath(Path... first) throws IOException {
        List<URL> all = new ArrayList<>();
        for (Path path : first) {
            all.add(path.toUri().toURL());
        }
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            all.add(Path.of(entry).toUri().toURL());
        }
        return all.toArray(URL[]::new);
    }
}
