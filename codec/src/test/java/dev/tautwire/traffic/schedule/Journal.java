package dev.tautwire.traffic.schedule;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.regex.Pattern;

/** What one end has received, as text: {@code <0:body><1:body>tunnel bytes}. */
final class Journal {
    static final String NUMBER = "x-number";
    static final String END = ">";

    private enum Within {
        SCRIPTED,
        CONTINUE,
        /** A response that the server codec made itself. */
        REFUSAL
    }

    private final StringBuilder text = new StringBuilder();
    private Within within = Within.SCRIPTED;
    private int heads;
    private int ends;
    private int continues;

    static String opening(Object number) {
        return "<" + number + ':';
    }

    /** Leaves out a last message that has not ended. */
    static String wholeMessagesOf(String text) {
        int lastOpening = text.lastIndexOf('<');
        return lastOpening > text.lastIndexOf(END) ? text.substring(0, lastOpening) : text;
    }

    /** Shortens bodies, for the message of a failure. */
    static String outline(String text) {
        return Pattern.compile("[^<>:]{12,}+")
                .matcher(text)
                .replaceAll(body -> "[" + body.group().length() + " bytes]");
    }

    synchronized void record(Object message) {
        if (message instanceof HttpObject object && object.decoderResult().isFailure()) {
            return;
        }
        if (message instanceof HttpMessage head) {
            begin(head);
        }
        if (message instanceof HttpContent piece && within == Within.SCRIPTED) {
            text.append(piece.content().toString(ISO_8859_1));
            if (piece instanceof LastHttpContent) {
                text.append(END);
                ends++;
            }
        } else if (message instanceof ByteBuf bytes) {
            text.append(bytes.toString(ISO_8859_1));
        }
    }

    private void begin(HttpMessage head) {
        if (head.headers().contains(NUMBER)) {
            within = Within.SCRIPTED;
            text.append(opening(head.headers().get(NUMBER)));
            heads++;
        } else if (head instanceof HttpResponse response && response.status().code() == 100) {
            within = Within.CONTINUE;
            continues++;
        } else {
            within = Within.REFUSAL;
        }
    }

    synchronized String text() {
        return text.toString();
    }

    synchronized int length() {
        return text.length();
    }

    synchronized int heads() {
        return heads;
    }

    synchronized int ends() {
        return ends;
    }

    synchronized int continues() {
        return continues;
    }

    synchronized boolean endsInRefusal() {
        return within == Within.REFUSAL;
    }
}
