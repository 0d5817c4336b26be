package dev.tautwire.wire;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads settings as people write them in a properties file. What could mean two things is an error. */
final class SettingText {
    /** As a reader decodes it, and as {@code Properties.load(InputStream)} does. */
    private static final Pattern BYTE_ORDER_MARK = Pattern.compile("^(\uFEFF|\u00EF\u00BB\u00BF)");

    /** With three decimals, the point may be a separator of thousands. */
    private static final Pattern QUANTITY = Pattern.compile("\\+?([0-9]{1,19}(?:\\.[0-9]{1,2})?)\\h*([a-z]*)");

    private static final Map<String, Long> NO_UNIT = Map.of("", 1L);
    private static final Map<String, Long> BYTES = Map.of(
            "", 1L, "b", 1L, "kb", 1L << 10, "kib", 1L << 10, "mb", 1L << 20, "mib", 1L << 20, "gb", 1L << 30, "gib",
            1L << 30);
    private static final Map<String, Long> MILLISECONDS =
            Map.of("ms", 1L, "s", 1000L, "m", 60_000L, "min", 60_000L, "h", 3_600_000L);
    private static final Set<Setting> COUNTS =
            Set.of(Setting.MAX_FIELD_COUNT, Setting.MAX_EMPTY_LINES, Setting.MAX_PIPELINED_REQUESTS);

    private final Setting setting;
    private final String text;

    private SettingText(Setting setting, String text) {
        this.setting = setting;
        this.text = text;
    }

    /** The checked value of each setting that the properties name. */
    static Map<Setting, Object> read(Properties properties, Function<Setting, Object> current) {
        Map<String, String> texts = new HashMap<>();
        properties.stringPropertyNames().forEach(key -> texts.put(key, properties.getProperty(key)));
        // A program may have put in a number, which the line above passes over.
        properties.forEach((key, value) -> texts.put(key.toString(), value.toString()));

        Map<Setting, Object> values = new EnumMap<>(Setting.class);
        texts.forEach((spelled, text) -> {
            String key = BYTE_ORDER_MARK.matcher(spelled).replaceFirst("");
            // Behind that mark, Properties takes a comment or an empty line for a key.
            if (!key.equals(spelled) && (key.startsWith("#") || key.startsWith("!") || (key + text).isEmpty())) {
                return;
            }
            Setting setting = settingOf(key);
            Object value = new SettingText(setting, text.strip()).parse(current.apply(setting));
            setting.check(value);
            if (values.put(setting, value) != null) {
                throw setting.refuse("is given twice, in different spellings");
            }
        });
        return values;
    }

    private static Setting settingOf(String key) {
        for (Setting setting : Setting.values()) {
            if (setting.isPublic() && setting.toString().equalsIgnoreCase(key.replaceAll("[-_]", ""))) {
                return setting;
            }
        }
        throw new IllegalArgumentException("Http1Config has no setting named \"" + key + '"');
    }

    private Object parse(Object current) {
        if (current instanceof Set<?> members) {
            return members(members);
        } else if (current instanceof Boolean) {
            return onOrOff();
        } else if (current instanceof Duration) {
            return time();
        }
        long most = current instanceof Integer ? Integer.MAX_VALUE : Long.MAX_VALUE;
        long number = COUNTS.contains(setting)
                ? quantity(NO_UNIT, most, "a whole number")
                : quantity(BYTES, most, "a size such as 500, 64KB or 10MB");
        return current instanceof Integer ? (Object) (int) number : (Object) number;
    }

    private boolean onOrOff() {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "true", "on", "yes" -> true;
            case "false", "off", "no" -> false;
            default -> throw expected("true or false");
        };
    }

    private Duration time() {
        try {
            return text.equals("0") ? Duration.ZERO : Duration.parse(text);
        } catch (DateTimeParseException notIso8601) {
            return Duration.ofMillis(
                    quantity(MILLISECONDS, Long.MAX_VALUE, "a time with a unit, such as 500ms, 30s or 5m"));
        }
    }

    private long quantity(Map<String, Long> units, long most, String example) {
        Matcher quantity = QUANTITY.matcher(text.toLowerCase(Locale.ROOT));
        Long unit = quantity.matches() ? units.get(quantity.group(2)) : null;
        if (unit == null || (unit == 1 && text.contains("."))) {
            throw expected(example);
        }
        BigDecimal value = new BigDecimal(quantity.group(1))
                .multiply(BigDecimal.valueOf(unit))
                .setScale(0, RoundingMode.UP);
        if (value.compareTo(BigDecimal.valueOf(most)) > 0) {
            throw expected("at most " + most);
        }
        return value.longValue();
    }

    /** A list replaces the set. If each of its words has a sign, it changes the set instead. */
    private Set<Object> members(Set<?> current) {
        List<String> words = Pattern.compile("[,\\s]+")
                .splitAsStream(text)
                .filter(word -> !word.isEmpty())
                .toList();
        long signed = words.stream().filter(SettingText::isSigned).count();
        if (signed != 0 && signed != words.size()) {
            throw expected("a list in which all names have + or -, or none has");
        }
        Set<Object> members = signed == 0 ? new HashSet<>() : new HashSet<>(current);
        for (String word : words) {
            Object member = member(signed == 0 ? word : word.substring(1));
            if (word.startsWith("-")) {
                members.remove(member);
            } else {
                members.add(member);
            }
        }
        // No methods would mean any method.
        if (setting == Setting.ACCEPTED_METHODS && signed != 0) {
            throw expected("a list of methods, without signs");
        }
        return Set.copyOf(members);
    }

    private static boolean isSigned(String word) {
        return word.startsWith("+") || word.startsWith("-");
    }

    private Object member(String name) {
        try {
            return setting == Setting.ACCEPTED_METHODS
                    ? name
                    : Leniency.valueOf(name.toUpperCase(Locale.ROOT).replace('-', '_'));
        } catch (IllegalArgumentException unknown) {
            throw setting.refuse("has \"" + name + "\", which is no Leniency");
        }
    }

    private IllegalArgumentException expected(String what) {
        return setting.refuse("must be " + what + ", but is \"" + text + '"');
    }
}
