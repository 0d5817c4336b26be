package dev.tautwire.traffic.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.SocketTransport;
import dev.tautwire.traffic.schedule.Exchange.Kind;
import dev.tautwire.traffic.schedule.Schedule.Aftermath;
import dev.tautwire.traffic.schedule.Schedule.Ending;
import dev.tautwire.traffic.schedule.ScriptedApplication.Write;
import dev.tautwire.traffic.socket.Layout.Neighbour;
import dev.tautwire.traffic.socket.Peer;
import dev.tautwire.traffic.socket.Tls;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import io.netty.handler.codec.PrematureChannelClosureException;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;

/** What must be true of any {@link Schedule} once its socket has closed. */
record Rules(
        Schedule schedule, SocketTransport transport, ScriptedApplication application, ScriptedPeer peer, Peer socket) {
    static final int WHAT_A_SOCKET_TAKES_AT_ONCE = 25_000;

    void check() {
        inputIsInOrderAndWholeOnlyIfSentWhole();
        noEventOvertakesInput();
        noInputIsLost();
        outputIsInOrderAndWholeOnlyIfWrittenWhole();
        anUnfinishedBodyWithoutALengthDoesNotEndCleanly();
        noOutputIsLost();
        errorsHaveACause();
        aCutOffResponseIsReported();
    }

    private void inputIsInOrderAndWholeOnlyIfSentWhole() {
        String received = application.journal.text();
        if (!isServer() && isInBodyWithoutLength(peer.sentInFull()) && mayEndBodyWithoutLength()) {
            received = withoutLastEnd(received);
        }
        require(peer.sentAtMost().startsWith(received), "the application received what the peer did not send");
    }

    private void noEventOvertakesInput() {
        // FlowControlHandler lets events pass the messages that it has queued.
        if (!schedule.layout().has(Neighbour.FLOW_CONTROL)) {
            assertThat(application.overtaken).as("overtaken by the end").isEmpty();
        }
    }

    private void noInputIsLost() {
        // FlowControlHandler drops its queue when the channel closes.
        if (!schedule.peerHalfCloses()
                || schedule.aftermath() != Aftermath.WRITES_ON
                || (schedule.layout().has(Neighbour.FLOW_CONTROL) && !(isServer() && schedule.staysWritable()))) {
            return;
        }
        String sent = peer.sentInFull();
        String due = Journal.wholeMessagesOf(sent);
        if (!isServer() && isInBodyWithoutLength(sent) && schedule.peerEndsCleanly()) {
            due = sent;
            require(application.journal.ends() == schedule.exchanges().size(), "a body without a length did not end");
        } else if (isServer() && !schedule.staysWritable()) {
            // Bytes behind an offer belong to a tunnel only if the offer could be accepted.
            due = due.substring(0, due.lastIndexOf(Journal.END) + 1);
        }
        require(application.journal.text().startsWith(due), "input was lost");
    }

    private void outputIsInOrderAndWholeOnlyIfWrittenWhole() {
        assertThat(peer.unreadable()).as("the stock decoder's verdict").isNull();
        require(entries(application.writes).startsWith(peerReceived()), "the peer received what was not written");
    }

    private void anUnfinishedBodyWithoutALengthDoesNotEndCleanly() {
        // An application may end such a body by closing, and TLS 1.2 answers close_notify with its own.
        if (!isServer()
                || applicationCloses()
                || !isInBodyWithoutLength(peerReceived())
                || (schedule.layout().tls() == Tls.V1_2 && schedule.peerEndsCleanly())) {
            return;
        }
        int size = schedule.last().response().size();
        boolean whole = peerReceived().length() - peerReceived().lastIndexOf(':') - 1 == size;
        require(whole || !socket.sawCleanEnd(schedule.layout().tls()), "half a body looks whole to the peer");
    }

    private void noOutputIsLost() {
        boolean answersHalfClose =
                isServer() && schedule.staysWritable() && schedule.aftermath() == Aftermath.WRITES_ON;
        if (schedule.ending() != Ending.APPLICATION_CLOSES && !answersHalfClose) {
            return;
        }
        List<Write> due = application.flushedWrites();
        if (!answersHalfClose && schedule.layout().has(Neighbour.CHUNKED_WRITE)) {
            // ChunkedWriteHandler fails on close what it has not yet given to the codec.
            due = due.stream().takeWhile(write -> write.promise().isSuccess()).toList();
        } else if (answersHalfClose) {
            // The response to a request that was cut off may be cut off too.
            due = due.stream()
                    .filter(write -> write.exchange() < application.journal.ends())
                    .toList();
        }
        if (!isServer()
                && (transport == SocketTransport.IO_URING
                        || entries(application.flushedWrites()).length() > WHAT_A_SOCKET_TAKES_AT_ONCE)) {
            // As with the stock codec, a client's close() cancels writes that wait for the socket. On io_uring any may.
            return;
        }
        require(due.stream().allMatch(write -> write.promise().isSuccess()), "a flushed write failed");
        // A client does not linger, so with input unread its close is a reset, which drops what the kernel holds.
        if (isServer()) {
            require(peerReceived().startsWith(entries(due)), "output was lost");
        }
    }

    private void errorsHaveACause() {
        assertThat(application.errors)
                .as("errors")
                .allMatch(error -> error instanceof IOException
                        || error instanceof PrematureChannelClosureException
                        || error.getCause() instanceof IOException
                        || error.getCause() instanceof RemoteProtocolException);
        if (schedule.completes()
                && schedule.peerHalfCloses()
                && !schedule.last().kind().spendsConnection()) {
            assertThat(application.errors).as("errors after a tidy end").isEmpty();
        }
        boolean cutOff = peer.isInsideAPart()
                || !Journal.wholeMessagesOf(peer.sentInFull()).equals(peer.sentInFull());
        require(
                !peer.journal.endsInRefusal() || cutOff || schedule.ending() == Ending.APPLICATION_ABORTS,
                "a whole request was refused");
    }

    private void aCutOffResponseIsReported() {
        if (!isServer()
                && schedule.config().strictEndOfInput()
                && !schedule.config().deliverMalformedResponses()
                && !applicationCloses()
                && !schedule.layout().has(Neighbour.FLOW_CONTROL)
                && application.journal.heads() > application.journal.ends()) {
            assertThat(application.errors).as("errors for a cut-off response").isNotEmpty();
        }
    }

    /** The stock decoder ends a body without a length however the connection ends, so that end says nothing. */
    private String peerReceived() {
        String received = peer.journal.text();
        return isServer() && isInBodyWithoutLength(received) ? withoutLastEnd(received) : received;
    }

    private boolean mayEndBodyWithoutLength() {
        return schedule.peerEndsCleanly()
                || !schedule.config().strictEndOfInput()
                || (schedule.ending() == Ending.PEER_HALF_CLOSES
                        && schedule.config().responseLeniencies().contains(Leniency.TLS_END_WITHOUT_CLOSE_NOTIFY));
    }

    private boolean isInBodyWithoutLength(String responses) {
        return schedule.last().kind() == Kind.CLOSE_DELIMITED
                && responses.contains(Journal.opening(schedule.last().number()));
    }

    private String withoutLastEnd(String responses) {
        return isInBodyWithoutLength(responses) && responses.endsWith(Journal.END)
                ? responses.substring(0, responses.length() - 1)
                : responses;
    }

    private boolean applicationCloses() {
        return schedule.ending() == Ending.APPLICATION_CLOSES
                || (schedule.ending().ofPeer != null
                        && (schedule.aftermath() == Aftermath.CLOSES || schedule.leavesCloseToApplication()));
    }

    private boolean isServer() {
        return schedule.role() == Role.SERVER;
    }

    private static String entries(List<Write> writes) {
        return writes.stream().map(Write::entry).collect(Collectors.joining());
    }

    /** Without the texts, which are long. The caller adds their outlines. */
    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new AssertionError(otherwise);
        }
    }
}
