package dev.tautwire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.netty.channel.Channel;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Executable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The metadata for GraalVM names what exists, and all that the code finds by name. No native image is built. */
class ReachabilityMetadataTest {
    private static final Pattern LOOKUP = Pattern.compile(
            "(?:forName|load|recent|findSwitch|get(?:Declared)?Method)\\(\"([\\w.]+)\"|find\\([^;\"]*, \"(\\w+)\"\\)");

    private static JsonNode read(String file) throws IOException {
        try (InputStream json =
                Tautwire.class.getResourceAsStream("/META-INF/native-image/dev.tautwire/tautwire-codec/" + file)) {
            return new ObjectMapper().readTree(json);
        }
    }

    private static Class<?> load(JsonNode name) throws ClassNotFoundException {
        return Class.forName(name.asText(), false, Tautwire.class.getClassLoader());
    }

    @Test
    void everyEntryResolves() throws Exception {
        String[] netty = Channel.class.getPackage().getImplementationVersion().split("\\.", -1);
        assumeTrue(netty[1].equals("2") && Integer.parseInt(netty[2]) >= 21, "an older Netty lacks some members");
        List<String> missing = new ArrayList<>();
        for (JsonNode entry : read("reflect-config.json")) {
            load(entry.at("/condition/typeReachable"));
            Class<?> type = load(entry.get("name"));
            if (type.getSimpleName().equals("VectorScanner")
                    && ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
                // Its members cannot be listed without that module.
                continue;
            }
            List<String> members = members(type);
            for (JsonNode member : entry.path("fields")) {
                expect(members, type, member.get("name").asText(), missing);
            }
            for (JsonNode member : entry.path("methods")) {
                List<String> parameters = new ArrayList<>();
                member.get("parameterTypes").forEach(parameter -> parameters.add(parameter.asText()));
                expect(members, type, member.get("name").asText() + parameters, missing);
            }
        }
        assertThat(missing).as("only what older Nettys have").containsExactly("HttpServerCodec.queue");
    }

    private static void expect(List<String> members, Class<?> type, String member, List<String> missing) {
        if (!members.contains(member)) {
            missing.add(type.getSimpleName() + "." + member);
        }
    }

    private static List<String> members(Class<?> type) {
        List<String> all = new ArrayList<>();
        Stream.of(type.getDeclaredFields()).forEach(field -> all.add(field.getName()));
        Stream.of(type.getDeclaredMethods()).forEach(method -> all.add(method.getName() + parameters(method)));
        Stream.of(type.getDeclaredConstructors()).forEach(made -> all.add("<init>" + parameters(made)));
        return all;
    }

    private static List<String> parameters(Executable member) {
        return Stream.of(member.getParameterTypes()).map(Class::getName).toList();
    }

    @Test
    void everyNameThatTheCodeLooksUpIsListed() throws IOException {
        List<String> listed = new ArrayList<>();
        for (JsonNode entry : read("reflect-config.json")) {
            String type = entry.get("name").asText();
            listed.addAll(List.of(type, type.substring(type.lastIndexOf('.') + 1)));
            listed.addAll(entry.path("fields").findValuesAsText("name"));
            listed.addAll(entry.path("methods").findValuesAsText("name"));
        }
        List<String> sought = new ArrayList<>();
        try (Stream<Path> files = Files.walk(Path.of("src/main/java"))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                LOOKUP.matcher(Files.readString(file))
                        .results()
                        .forEach(found -> sought.add(found.group(found.group(1) == null ? 2 : 1)));
            }
        }
        // A native image runs no Java agent.
        sought.removeIf(name -> name.startsWith("com.newrelic."));
        assertThat(sought).contains("isStrictLineParsing").isSubsetOf(listed);
    }

    @Test
    void theVersionResourceIsIncluded() throws IOException {
        assertThat("dev/tautwire/version.txt")
                .matches(read("resource-config.json")
                        .at("/resources/includes/0/pattern")
                        .asText());
    }
}
