package dev.tautwire.wire;

import dev.tautwire.scan.ByteClass;
import java.time.Duration;
import java.util.Locale;
import java.util.Set;

/** Every setting of {@link Http1Config}: its default, and for a number its least value. */
@SuppressWarnings("ImmutableEnumChecker") // The defaults are immutable.
enum Setting {
    MAX_START_LINE_LENGTH(16 * 1024, 1),
    MAX_FIELD_SECTION_SIZE(64 * 1024, 1),
    MAX_FIELD_COUNT(256, 1),
    MAX_CHUNK_LINE_LENGTH(4 * 1024, 1),
    MAX_CHUNK_EXTENSION_EXCESS(64 * 1024, 0),
    MAX_EMPTY_LINES(16, 0),
    MAX_CHUNK_LENGTH(Long.MAX_VALUE, 1),
    MAX_BODY_SIZE(Long.MAX_VALUE, 0),
    VALIDATE_HOST(true),
    ACCEPTED_METHODS(Set.of()),
    REQUEST_LENIENCIES(Set.of()),
    RESPONSE_LENIENCIES(Set.of(
            Leniency.BARE_LF,
            Leniency.FOLDED_LINES,
            Leniency.BLANKS_BEFORE_COLON,
            Leniency.SPACES_IN_STATUS_LINE,
            Leniency.BLANKS_AFTER_CHUNK_SIZE,
            Leniency.REPEATED_CONTENT_LENGTH)),
    MAX_PIECE_SIZE(8 * 1024, 1),
    MERGE_CHUNKS(false),
    MAX_PIPELINED_REQUESTS(1, 1),
    /** Whether that limit came with the preset, and the user has not changed it. */
    INHERITED_DEPTH(false),
    REPORT_ONLY(false),
    MAX_READ_AHEAD(64 * 1024, 1),
    LINGER_TIMEOUT(Duration.ofSeconds(5)),
    MAX_LINGER_BYTES(64L * 1024 * 1024, 0),
    HALF_CLOSE_TIMEOUT(Duration.ofSeconds(30)),
    KEEP_ALIVE_AFTER_REFUSED_CONNECT(false),
    CONTINUE_IMMEDIATELY(false),
    DATE_FIELD(false),
    DELIVER_MALFORMED_REQUESTS(false),
    FAIL_ON_MISSING_RESPONSE(true),
    DELIVER_MALFORMED_RESPONSES(false),
    STOCK_EXCEPTIONS(false),
    STRICT_END_OF_INPUT(true),
    MANAGE_FRAMING(true),
    MANAGE_CONNECTION(true),
    HOLD_REQUESTS(true),
    PARSE_REQUESTS_AFTER_CONNECT(false),
    PARSE_RESPONSES_AFTER_CONNECT(false);

    final Object byDefault;
    private final long least;

    Setting(Object byDefault) {
        this(byDefault, 0);
    }

    Setting(Object byDefault, long least) {
        this.byDefault = byDefault;
        this.least = least;
    }

    /** Throws an {@link IllegalArgumentException} that names this setting, unless it can have the value. */
    void check(Object value) {
        if (value instanceof Number number && number.longValue() < least) {
            throw refuse("must be at least " + least + ", but is " + value);
        }
        if (value instanceof Duration time && time.isNegative()) {
            throw refuse("must not be negative, but is " + value);
        }
        if (value instanceof Set<?> members) {
            for (Object member : members) {
                checkMember(member);
            }
        }
        if (value == null) {
            throw new NullPointerException(toString());
        }
    }

    private void checkMember(Object member) {
        if (member instanceof String method && !ByteClass.isToken(method)) {
            throw refuse("must hold tokens, but has \"" + method + '"');
        }
        boolean ofOtherDirection = this == REQUEST_LENIENCIES
                ? member == Leniency.SPACES_IN_STATUS_LINE || member == Leniency.BLANKS_BEFORE_COLON
                : member == Leniency.SPACES_IN_REQUEST_LINE;
        if (ofOtherDirection) {
            throw refuse("cannot hold " + member + ": it is for the other direction");
        }
    }

    /** The others belong to a preset. */
    boolean isPublic() {
        return this != INHERITED_DEPTH && this != REPORT_ONLY;
    }

    IllegalArgumentException refuse(String why) {
        return new IllegalArgumentException(this + " " + why);
    }

    /** The name of the setting's methods, such as {@code maxBodySize}. */
    @Override
    public String toString() {
        StringBuilder name = new StringBuilder(name().toLowerCase(Locale.ROOT));
        for (int gap = name.indexOf("_"); gap >= 0; gap = name.indexOf("_")) {
            name.deleteCharAt(gap).setCharAt(gap, Character.toUpperCase(name.charAt(gap)));
        }
        return name.toString();
    }
}
