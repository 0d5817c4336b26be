package dev.tautwire.traffic.schedule;

import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.testing.SocketTransport;
import dev.tautwire.traffic.Tally;
import dev.tautwire.traffic.schedule.Exchange.Kind;
import dev.tautwire.traffic.schedule.Schedule.Aftermath;
import dev.tautwire.traffic.schedule.Schedule.Ending;
import dev.tautwire.traffic.schedule.Schedule.Step;
import dev.tautwire.traffic.socket.Layout.Neighbour;
import dev.tautwire.traffic.socket.Link;
import dev.tautwire.traffic.socket.Loopback;
import dev.tautwire.traffic.socket.Reader;
import dev.tautwire.wire.Role;
import io.netty.channel.ChannelHandler;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Plays a {@link Schedule} to the close of the socket, and holds the result to the {@link Rules}. */
public final class ScheduleRun {
    private final Schedule schedule;
    private final SocketTransport transport;
    private final List<Part> script;
    private final ScriptedApplication application;
    private final ScriptedPeer peer;
    private final List<ChannelHandler> codec = new CopyOnWriteArrayList<>();
    private final Link link;
    private final Reader reader;

    private ScheduleRun(Schedule schedule, Loopback loopback) {
        this.schedule = schedule;
        transport = loopback.transport();
        Role role = schedule.role();
        script = Script.ofApplication(role, schedule.exchanges(), schedule.continuesByItself());
        application = new ScriptedApplication(script);
        peer = new ScriptedPeer(role.peer(), schedule.exchanges());
        link = loopback.connect(
                role,
                schedule.layout(),
                (pipeline, group) -> codec.addAll(schedule.timedMix().addTo(pipeline, group, role)),
                (pipeline, group) -> pipeline.addLast(group, application),
                peer::attachTo);
        reader = link.subject.pipeline().get(Reader.class);
    }

    /** Counts in the tally how far the peer had got when the connection was ended. */
    public static void play(Schedule schedule, Loopback loopback, Tally tally) {
        ScheduleRun run = new ScheduleRun(schedule, loopback);
        try (Link link = run.link) {
            try {
                run.play(tally);
            } catch (AssertionError failure) {
                throw new AssertionError(failure.getMessage() + "\n" + run.state(), failure);
            }
        }
    }

    private void play(Tally tally) {
        schedule.steps().forEach(this::take);
        if (schedule.completes()) {
            complete();
        }
        tally.count(position());
        end();
        resumeReading();
        if (schedule.ending().ofPeer != null && schedule.leavesCloseToApplication()) {
            closeAtEndOfInput();
        } else {
            closeTunnel();
            abandonRefusedUpload();
        }
        link.awaitClosed();
        Link.await("the peer sees the end", () -> !link.peer.channel().isOpen());
        link.runTasks();
        Link.await(
                "every promise completes", () -> application.promises().stream().allMatch(promise -> promise.isDone()));
        new Rules(schedule, transport, application, peer, link.peer).check();
        link.assertNoLeak();
    }

    private void take(Step step) {
        switch (step) {
            case PEER_SENDS_7 -> link.peer.run(() -> peer.send(7));
            case PEER_SENDS_60 -> link.peer.run(() -> peer.send(60));
            case PEER_SENDS_2000 -> link.peer.run(() -> peer.send(2000));
            case PEER_SENDS_ALL -> link.peer.run(() -> peer.send(Integer.MAX_VALUE));
            case PEER_PAUSES, PEER_RESUMES ->
                link.peer.run(() -> link.peer.channel().config().setAutoRead(step == Step.PEER_RESUMES));
            case WRITE -> application.run(application::writeNext);
            case FLUSH -> application.run(application::flush);
            case WRITE_AND_FLUSH ->
                application.run(() -> {
                    application.writeNext();
                    application.flush();
                });
            case WRITE_EAGERLY -> application.run(application::writeEagerly);
            case PAUSE, RESUME -> reader.setPaused(step == Step.PAUSE);
            case REMOVE_CODEC -> removeCodec();
            case RUN_TASKS -> link.runTasks();
        }
    }

    private void removeCodec() {
        // Netty lets new input overtake what is queued for a removed handler's executor, whatever the handler does.
        if (hasSwitched() && !schedule.layout().offload().movesCodec()) {
            link.subject
                    .eventLoop()
                    .submit(() -> codec.stream()
                            .filter(handler -> link.subject.pipeline().context(handler) != null)
                            .forEach(link.subject.pipeline()::remove))
                    .syncUninterruptibly();
        }
    }

    private boolean hasSwitched() {
        Journal ofClient = schedule.role() == Role.CLIENT ? application.journal : peer.journal;
        return schedule.last().kind().switches()
                && ofClient.ends() > schedule.last().number();
    }

    private void resumeReading() {
        take(Step.PEER_RESUMES);
        take(Step.RESUME);
    }

    private void complete() {
        resumeReading();
        application.run(application::writeEagerly);
        link.peer.run(peer::sendEagerly);
        int toPeer = length(script);
        int toApplication = length(Script.ofPeer(schedule.role().peer(), schedule.exchanges()));
        // The aggregator keeps a body without a length to itself until the connection ends.
        boolean withheld = schedule.role() == Role.CLIENT
                && schedule.last().kind() == Kind.CLOSE_DELIMITED
                && schedule.layout().has(Neighbour.AGGREGATOR);
        Link.await("the peer has received everything", () -> peer.journal.length() >= toPeer);
        Link.await(
                "the application has received everything",
                () -> withheld
                        ? application.journal.ends() == schedule.last().number()
                        : application.journal.length() >= toApplication);
        if (schedule.role() == Role.SERVER
                && schedule.config().manageConnection()
                && schedule.last().kind().spendsConnection()) {
            Link.await("the server ends a spent connection", link.peer::sawEnd);
        }
        removeCodecIfScheduled();
    }

    private void removeCodecIfScheduled() {
        if (schedule.steps().contains(Step.REMOVE_CODEC)) {
            removeCodec();
        }
    }

    private static int length(List<Part> parts) {
        return parts.stream().mapToInt(part -> part.entry().length()).sum();
    }

    private void end() {
        if (schedule.ending() == Ending.APPLICATION_CLOSES) {
            application.run(application::close);
        } else if (schedule.ending() == Ending.APPLICATION_ABORTS) {
            application.run(() -> {
                application.stopWriting();
                Http1ServerCodec.abortResponse(link.subject);
            });
        } else {
            link.peer.run(() -> peer.end(schedule.ending().ofPeer));
            application.run(
                    switch (schedule.aftermath()) {
                        case WRITES_ON -> application::writeEagerly;
                        case FALLS_SILENT -> application::stopWriting;
                        case CLOSES -> application::close;
                    });
        }
    }

    /** Only the application knows when it has no more to say in a tunnel. */
    private void closeTunnel() {
        if (schedule.ending().ofPeer == null
                || schedule.aftermath() != Aftermath.WRITES_ON
                || !schedule.last().kind().switches()) {
            return;
        }
        Link.await("the application hears of the end", application::heardEndOfInput);
        Link.await(
                "the tunnel's writes are done, or the socket closes",
                () -> !link.subject.isOpen()
                        || (application.journal.ends() > schedule.last().number()
                                && application.promises().stream().allMatch(promise -> promise.isDone())));
        application.run(application::writeEagerly);
        Link.await(
                "the tunnel's writes are done",
                () -> application.promises().stream().allMatch(promise -> promise.isDone()));
        application.run(application::close);
    }

    /** Nor can a client codec know that the body of a refused request will never be written. */
    private void abandonRefusedUpload() {
        if (schedule.role() == Role.CLIENT
                && schedule.last().kind() == Kind.REFUSED_EXPECTATION
                && schedule.ending().ofPeer != null
                && schedule.aftermath() == Aftermath.WRITES_ON) {
            Link.await("the application hears of the end", application::heardEndOfInput);
            application.run(application::close);
        }
    }

    private void closeAtEndOfInput() {
        Link.await("the application hears of the end", application::heardEndOfInput);
        application.run(application::writeEagerly);
        Link.await(
                "the flushed writes are done",
                () -> application.flushedWrites().stream()
                        .allMatch(write -> write.promise().isDone()));
        application.run(application::close);
    }

    private String position() {
        String sent = peer.sentInFull();
        if (hasSwitched()) {
            return "in a tunnel";
        } else if (!Journal.wholeMessagesOf(sent).equals(sent)) {
            return "in a body";
        }
        return peer.isInsideAPart() ? "in a head" : "between messages";
    }

    private String state() {
        return String.join(
                "\n",
                "peer sent:            " + Journal.outline(peer.sentAtMost()),
                "application received: " + Journal.outline(application.journal.text()),
                "application wrote:    "
                        + application.writes.stream()
                                .map(write -> Journal.outline(write.entry())
                                        + (write.promise().isSuccess()
                                                ? ""
                                                : write.promise().isDone()
                                                        ? " " + write.promise().cause()
                                                        : " (open)"))
                                .toList(),
                "peer received:        " + Journal.outline(peer.journal.text()),
                "errors:               " + application.errors,
                "socket:               " + (link.subject.isOpen() ? "open" : "closed")
                        + (link.subject.isInputShutdown() ? ", input shut" : "")
                        + (link.subject.isOutputShutdown() ? ", output shut" : ""));
    }
}
