package hosts;

/** What a server is set up to speak, beside HTTP/1.1. */
public enum Protocols {
    HTTP1_ONLY,
    H2C,
    TLS_WITH_ALPN;

    /** A PKCS #12 file with a certificate for 127.0.0.1. */
    public static final String KEY_STORE = System.getProperty("keystore");

    public static final String PASSWORD = "password";
}
