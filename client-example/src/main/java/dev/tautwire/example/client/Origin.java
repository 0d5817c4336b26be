package dev.tautwire.example.client;

import java.net.URL;
import java.util.Locale;

/** What URLs must have in common to share a connection. */
record Origin(boolean secure, String host, int port) {
    static Origin of(URL url) {
        return new Origin(
                url.getProtocol().equals("https"),
                url.getHost().replaceAll("[\\[\\]]", "").toLowerCase(Locale.ROOT),
                url.getPort() < 0 ? url.getDefaultPort() : url.getPort());
    }

    @Override
    public String toString() {
        return host + " port " + port;
    }
}
