package dev.tautwire.traffic;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.wire.Role;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import java.util.EnumMap;
import java.util.Map;

/** Our client and our server joined in memory. Nothing happens unless the test makes it. */
public final class Conversation {
    private final Map<Role, Endpoint> ends = new EnumMap<>(Role.class);
    private final Plan.Ending ending;
    private final boolean leavesServerOpen;
    private boolean outputShut;

    public Conversation(Plan plan) {
        ending = plan.ending();
        leavesServerOpen = plan.leavesServerOpen();
        for (Role role : Role.values()) {
            SimulatedChannel channel = new SimulatedChannel();
            ends.put(role, new Endpoint(channel, role, plan));
            channel.read();
        }
    }

    public Endpoint end(Role role) {
        return ends.get(role);
    }

    public SimulatedChannel channel(Role role) {
        return (SimulatedChannel) end(role).channel;
    }

    /** Lets a side read up to this many bytes, or see that its peer has closed. Returns whether anything happened. */
    public boolean deliver(Role to, int most) {
        SimulatedChannel reader = channel(to);
        SimulatedChannel writer = channel(to.peer());
        if (reader.isOpen() && reader.isReadPending() && !writer.isOpen() && writer.output.isEmpty()) {
            reader.unsafe().close(reader.newPromise());
            return true;
        }
        return reader.readFrom(writer.output, most) || (to == Role.SERVER && deliverShutdown());
    }

    private boolean deliverShutdown() {
        SimulatedChannel server = channel(Role.SERVER);
        boolean due = ending == Plan.Ending.SHUTS_OUTPUT
                && !outputShut
                && end(Role.CLIENT).hasSentAllRequests();
        if (!due || !server.isOpen() || !server.isReadPending()) {
            return false;
        }
        outputShut = true;
        server.pipeline().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);
        return true;
    }

    /** Each side writes one part and reads once. Returns whether anything happened. */
    public boolean advance(int readSize) {
        boolean progress = false;
        for (Role role : Role.values()) {
            SimulatedChannel channel = channel(role);
            int unread = channel.output.length();
            progress |= end(role).writeNext();
            channel.flush();
            progress |= channel.runTasks();
            progress |= deliver(role, readSize);
            progress |= channel.runTasks();
            progress |= channel.output.length() > unread;
        }
        return progress;
    }

    /** Goes on until nothing more happens. */
    public void finish(int readSize) {
        for (Role role : Role.values()) {
            end(role).keepReading();
            channel(role).setCongested(false);
        }
        // What a deferred action writes is flushed in the next round.
        for (int quiet = 0; quiet < 2; ) {
            quiet = advance(readSize) ? 0 : quiet + 1;
        }
    }

    public void assertUndisturbed() {
        for (Endpoint end : ends.values()) {
            end.assertUndisturbed();
            assertThat(end.channel.config().isAutoRead()).as("autoRead").isEqualTo(end.choseAutoRead());
        }
        assertThat(channel(Role.SERVER).isOpen()).as("open").isEqualTo(leavesServerOpen);
        assertThat(end(Role.CLIENT).gotErrorResponse()).as("refused").isEqualTo(ending == Plan.Ending.SENDS_MALFORMED);
    }

    public void closeAndAssertClean() {
        for (Role role : Role.values()) {
            end(role).forgetDeferredActions();
            end(role).close();
            channel(role).runTasks();
            end(role).assertClean();
            channel(role).checkException();
        }
    }
}
