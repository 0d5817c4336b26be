package dev.tautwire.scan;

/** The byte classes of the HTTP grammar, one bit each in a single table. */
public final class ByteClass {
    private static final int TOKEN = 1;
    private static final int FIELD_CONTENT = 2;
    private static final int TARGET = 4;
    private static final int HOST = 8;
    private static final int SCHEME = 16;

    private static final byte[] CLASSES = new byte[256];
    private static final byte[] HEX_VALUES = new byte[256];

    static {
        for (int b = 0; b < 256; b++) {
            boolean alphanumeric = isLetter(b) || isDigit(b);
            boolean visible = b > ' ' && b != 0x7F;
            mark(b, TOKEN, alphanumeric || "!#$%&'*+-.^_`|~".indexOf(b) >= 0);
            mark(b, FIELD_CONTENT, visible || isBlank(b));
            mark(b, TARGET, visible);
            mark(b, HOST, alphanumeric || "-._~!$&'()*+;=".indexOf(b) >= 0);
            mark(b, SCHEME, alphanumeric || "+-.".indexOf(b) >= 0);
            HEX_VALUES[b] = (byte) (alphanumeric ? Character.digit(b, 16) : -1);
        }
    }

    private ByteClass() {}

    private static void mark(int b, int byteClass, boolean member) {
        CLASSES[b] = (byte) (CLASSES[b] | (member ? byteClass : 0));
    }

    /** {@code tchar}, RFC 9110 section 5.6.2. */
    public static boolean isToken(byte b) {
        return (CLASSES[b & 0xFF] & TOKEN) != 0;
    }

    /** {@code token}, RFC 9110 section 5.6.2. */
    public static boolean isToken(String text) {
        for (int index = 0; index < text.length(); index++) {
            if (text.charAt(index) >= 0x80 || !isToken((byte) text.charAt(index))) {
                return false;
            }
        }
        return !text.isEmpty();
    }

    /** A byte of a field value or reason phrase: visible, blank or {@code obs-text}. RFC 9110 section 5.5. */
    public static boolean isFieldContent(byte b) {
        return (CLASSES[b & 0xFF] & FIELD_CONTENT) != 0;
    }

    /** Wider than RFC 3986, since real clients send {@code |}, braces and raw UTF-8, and none affects framing. */
    public static boolean isTarget(byte b) {
        return (CLASSES[b & 0xFF] & TARGET) != 0;
    }

    /** An unescaped byte of RFC 3986's {@code reg-name}, less the comma, which would read as a list of hosts. */
    public static boolean isHost(byte b) {
        return (CLASSES[b & 0xFF] & HOST) != 0;
    }

    /** A byte of a URI scheme after the first, RFC 3986 section 3.1. */
    public static boolean isScheme(byte b) {
        return (CLASSES[b & 0xFF] & SCHEME) != 0;
    }

    public static boolean isBlank(int b) {
        return b == ' ' || b == '\t';
    }

    public static boolean isDigit(int b) {
        return b >= '0' && b <= '9';
    }

    public static boolean isLetter(int b) {
        return (b | 0x20) >= 'a' && (b | 0x20) <= 'z';
    }

    /** The value of a hexadecimal digit, or -1. */
    public static int hexValue(byte b) {
        return HEX_VALUES[b & 0xFF];
    }

    /** The value of a range that is {@code 1*DIGIT} within 63 bits; otherwise a negative number. */
    public static long decimal(byte[] bytes, int from, int to) {
        long value = from < to ? 0 : -1;
        for (int index = from; index < to && value >= 0; index++) {
            byte b = bytes[index];
            if (!isDigit(b) || value > Long.MAX_VALUE / 10) {
                return -1;
            }
            value = value * 10 + (b - '0');
        }
        return value;
    }

    /** Folds ASCII letters only. */
    public static int toLowerCase(int c) {
        return c >= 'A' && c <= 'Z' ? c | 0x20 : c;
    }

    /** Whether the range spells {@code text}, ignoring the case of ASCII letters. */
    public static boolean equalsIgnoreCase(byte[] bytes, int from, int to, CharSequence text) {
        if (to - from != text.length()) {
            return false;
        }
        for (int i = from; i < to; i++) {
            if (toLowerCase(bytes[i] & 0xFF) != toLowerCase(text.charAt(i - from))) {
                return false;
            }
        }
        return true;
    }

    /** The range as a string, a character for each byte. */
    @SuppressWarnings("deprecation") // This constructor is exactly ISO-8859-1, and small enough to be inlined.
    public static String latin1(byte[] bytes, int from, int to) {
        return new String(bytes, 0, from, to - from);
    }

    /** The index of the first byte in the range that is not a {@code tchar}, or {@code to}. */
    public static int skipToken(byte[] bytes, int from, int to) {
        int index = from;
        while (index < to && isToken(bytes[index])) {
            index++;
        }
        return index;
    }

    /** The index of the first byte in the range that is not blank, or {@code to}. */
    public static int skipBlanks(byte[] bytes, int from, int to) {
        int index = from;
        while (index < to && isBlank(bytes[index])) {
            index++;
        }
        return index;
    }

    /** Where the range ends once its trailing blanks are left out. */
    public static int trimBlanks(byte[] bytes, int from, int to) {
        int index = to;
        while (index > from && isBlank(bytes[index - 1])) {
            index--;
        }
        return index;
    }
}
