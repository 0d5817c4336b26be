package dev.tautwire.traffic.mix;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.traffic.CountingAllocator;
import dev.tautwire.traffic.SimulatedChannel;
import dev.tautwire.wire.Role;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpResponseDecoder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Plays pipelined {@link Trip}s in memory. The application closes only to end a body that it alone left unframed. */
public final class TripRun {
    /** All that the application and the peer can observe. */
    public record Result(String wire, List<String> received, List<String> errors, int written, boolean open) {}

    private final SimulatedChannel channel = new SimulatedChannel();
    private final CountingAllocator allocator = new CountingAllocator();
    private final Inbox inbox = new Inbox();
    private final List<ChannelFuture> promises = new ArrayList<>();
    private final List<ChannelFuture> ends = new ArrayList<>();
    private final Role role;
    private final List<Trip> trips;
    private final boolean codecFrames;
    private int begun;
    private boolean closing;

    public TripRun(Role role, List<Trip> trips, boolean codecFrames, Consumer<ChannelPipeline> codec) {
        this.role = role;
        this.trips = trips;
        this.codecFrames = codecFrames;
        channel.config().setAllocator(allocator);
        codec.accept(channel.pipeline());
        channel.pipeline().addLast(inbox);
        channel.read();
    }

    /** Also checks that the close leaves no buffer and no open promise. */
    public Result play(int readSize, boolean answersInsideRead) {
        if (answersInsideRead) {
            inbox.afterMessage = this::writeWhatIsDue;
        }
        writeWhatIsDue();
        StringBuilder input = new StringBuilder();
        trips.stream()
                .filter(trip -> role == Role.SERVER || ends.get(trip.number()).isSuccess())
                .forEach(trip -> input.append(trip.wire(role.peer())));
        boolean progress = true;
        while (progress) {
            progress = channel.readFrom(input, readSize);
            progress |= writeWhatIsDue();
            progress |= channel.runTasks();
        }
        Result result = new Result(
                channel.sent(),
                List.copyOf(inbox.messages),
                List.copyOf(inbox.errors),
                (int) ends.stream().filter(ChannelFuture::isSuccess).count(),
                channel.isOpen());
        promises.add(channel.close());
        channel.runTasks();
        assertThat(promises).as("promises").allMatch(ChannelFuture::isDone);
        allocator.assertAllReleased();
        return result;
    }

    private boolean writeWhatIsDue() {
        int before = begun;
        while (!closing && begun < (role == Role.CLIENT ? trips.size() : inbox.messages.size())) {
            write(trips.get(begun++));
        }
        return begun > before;
    }

    private void write(Trip trip) {
        Trip written = role == Role.CLIENT && !codecFrames ? trip.framed() : trip;
        closing = !codecFrames
                && written.framing() == Trip.Framing.NONE
                && !written.body(role).isEmpty();
        ChannelFuture end = null;
        for (Object part : written.parts(role, allocator)) {
            end = channel.write(part);
            promises.add(end);
        }
        ends.add(end);
        if (closing) {
            end.addListener(ChannelFutureListener.CLOSE);
        }
        channel.flush();
    }

    /** The stock decoder must find each message that was written, apart from the others, and nothing else. */
    public void check(Result result) {
        List<String> read = readAsPeer(result);
        assertThat(read)
                .as("what the peer reads in %s", result)
                .isEqualTo(first(result.written(), role))
                .isNotEmpty();
        assertThat(result.received())
                .as("what the application received")
                .isEqualTo(first(result.received().size(), role.peer()));
        int due = (int) trips.stream().takeWhile(this::keepsConnection).count();
        assertThat(Math.min(read.size(), result.received().size()))
                .as("exchanges that were completed in %s", result)
                .isGreaterThanOrEqualTo(role == Role.SERVER ? Math.min(due + 1, trips.size()) : due);
    }

    private boolean keepsConnection(Trip trip) {
        return trip.isPersistent() && (codecFrames || trip.framing() != Trip.Framing.NONE);
    }

    private List<String> first(int count, Role sender) {
        return trips.stream()
                .limit(count)
                .map(trip -> trip.number() + ":" + trip.body(sender))
                .toList();
    }

    private List<String> readAsPeer(Result result) {
        Inbox peer = new Inbox();
        EmbeddedChannel reader =
                new EmbeddedChannel(role == Role.SERVER ? new HeadAwareDecoder() : new HttpRequestDecoder(), peer);
        reader.writeInbound(Unpooled.wrappedBuffer(Bytes.of(result.wire())));
        List<String> whileOpen = List.copyOf(peer.messages);
        reader.finishAndReleaseAll();
        return result.open() ? whileOpen : peer.messages;
    }

    private final class HeadAwareDecoder extends HttpResponseDecoder {
        @Override
        protected boolean isContentAlwaysEmpty(HttpMessage head) {
            return super.isContentAlwaysEmpty(head)
                    || trips.get(head.headers().getInt(Trip.NUMBER, 0)).isHead();
        }
    }
}
