package io.sockpuppet.internal.export;

import io.sockpuppet.Bytes;
import io.sockpuppet.internal.record.MessageKind;
import io.sockpuppet.internal.text.Addresses;
import io.sockpuppet.internal.text.Text;
import io.sockpuppet.recording.Connection;
import io.sockpuppet.recording.Message;
import io.sockpuppet.recording.Party;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** Makes up the TCP segments that would have carried a connection's bytes (RFC 9293). */
final class TcpStream {
  private static final int FIN = 0x01;
  private static final int SYN = 0x02;
  private static final int RST = 0x04;
  private static final int PSH = 0x08;
  private static final int ACK = 0x10;
  private static final int SEGMENT = 16 << 10;
  private static final byte[] NOTHING = {};

  /** A segment size of 16 KiB and the largest window scale, so that no window ever looks full. */
  private static final byte[] SYN_OPTIONS = {2, 4, 0x40, 0, 1, 3, 3, 14};

  private record End(Duration elapsed, boolean byClient, boolean reset) {}

  private final Connection connection;
  private final Wire wire;
  private final IpEndpoints ends;
  private final List<Frame> frames = new ArrayList<>();
  private final List<String> comments = new ArrayList<>();
  private Duration now = Duration.ZERO;
  private int clientNext;
  private int proxyNext;

  private TcpStream(Connection connection) {
    this.connection = connection;
    this.wire = new Wire(connection);
    IpEndpoints real =
        IpEndpoints.of(connection.clientAddress(), connection.proxyAddress(), connection.id());
    this.ends = real.withProxyPort(wire.usualPort().orElse(real.proxyPort()));
    // Wireshark tells two uses of one client port apart by their first sequence numbers.
    this.clientNext = (int) (connection.id() * 0x9e3779b1L);
    this.proxyNext = ~clientNext;
  }

  static List<Frame> of(Connection connection) {
    return new TcpStream(connection).build();
  }

  private List<Frame> build() {
    comments.add(
        "connection "
            + connection.id()
            + ": "
            + Text.escape(Addresses.format(connection.clientAddress()))
            + " to "
            + Text.escape(Addresses.format(connection.proxyAddress())));
    comments.addAll(wire.caveats());
    connection.faults().forEach(fault -> comments.add("fault: " + Text.escape(fault)));
    send(true, SYN, NOTHING);
    send(false, SYN | ACK, NOTHING);
    send(true, ACK, NOTHING);

    List<Wire.Write> writes = wire.writes();
    Deque<End> endings = endings(writes);
    for (Wire.Write write : writes) {
      while (!endings.isEmpty() && endings.peek().elapsed().compareTo(write.elapsed()) < 0) {
        end(endings.remove(), endings);
      }
      write(write);
    }
    while (!endings.isEmpty()) {
      end(endings.remove(), endings);
    }
    frames.add(frames.remove(frames.size() - 1).with(comments));
    return frames;
  }

  private void write(Wire.Write write) {
    now = write.elapsed();
    if (!write.comment().isEmpty()) {
      comments.add(write.comment());
    }
    byte[] bytes = write.bytes().toByteArray();
    for (int from = 0; from < bytes.length; from += SEGMENT) {
      int to = Math.min(bytes.length, from + SEGMENT);
      send(write.byClient(), PSH | ACK, Arrays.copyOfRange(bytes, from, to));
      if (to - from == SEGMENT) {
        send(!write.byClient(), ACK, NOTHING);
      }
    }
    if (write.missing() > 0) {
      advance(write.byClient(), (int) write.missing());
      comments.add(Text.count(write.missing(), "byte") + " passed here and were not kept.");
      send(write.byClient(), ACK, NOTHING);
    }
  }

  private void end(End end, Deque<End> later) {
    now = latest(now, end.elapsed());
    if (end.reset()) {
      send(end.byClient(), RST | ACK, NOTHING);
      later.clear();
    } else {
      send(end.byClient(), FIN | ACK, NOTHING);
      send(!end.byClient(), ACK, NOTHING);
    }
  }

  /** The proxy passes an origin's ending on, unless a fault holds it back. */
  private Deque<End> endings(List<Wire.Write> writes) {
    List<End> endings = new ArrayList<>();
    Duration last = writes.isEmpty() ? Duration.ZERO : writes.get(writes.size() - 1).elapsed();
    if (connection.isClosedByClient()) {
      endings.add(endOf(Party.CLIENT).orElse(new End(last, true, resetFirst(Party.CLIENT))));
    }
    boolean passedOn = !connection.isOpen() || connection.faults().isEmpty();
    endOf(Party.PROXY)
        .or(() -> passedOn ? endOf(Party.ORIGIN) : Optional.empty())
        .or(
            () ->
                connection.isOpen()
                    ? Optional.empty()
                    : Optional.of(
                        new End(last, false, resetFirst(Party.PROXY) || resetFirst(Party.ORIGIN))))
        .ifPresent(endings::add);
    return endings.stream()
        .map(end -> afterItsBytes(end, writes))
        .sorted(Comparator.comparing(End::elapsed))
        .collect(Collectors.toCollection(ArrayDeque::new));
  }

  private boolean resetFirst(Party party) {
    return connection.wasReset() && connection.closedFirstBy().equals(Optional.of(party));
  }

  private Optional<End> endOf(Party party) {
    for (Message message : connection.messages()) {
      boolean reset = MessageKind.of(message) == MessageKind.RESET;
      if (message.sender() == party && (reset || MessageKind.of(message) == MessageKind.CLOSE)) {
        return Optional.of(new End(message.elapsed(), party == Party.CLIENT, reset));
      }
    }
    return Optional.empty();
  }

  /** An ending is noted when it reaches the proxy, which may still hold bytes that came first. */
  private static End afterItsBytes(End end, List<Wire.Write> writes) {
    Duration elapsed = end.elapsed();
    for (Wire.Write write : writes) {
      boolean hasBytes = !write.bytes().isEmpty() || write.missing() > 0;
      if (hasBytes && (end.reset() || write.byClient() == end.byClient())) {
        elapsed = latest(elapsed, write.elapsed());
      }
    }
    return new End(elapsed, end.byClient(), end.reset());
  }

  private static Duration latest(Duration a, Duration b) {
    return a.compareTo(b) < 0 ? b : a;
  }

  private void send(boolean byClient, int flags, byte[] data) {
    byte[] options = (flags & SYN) == 0 ? NOTHING : SYN_OPTIONS;
    int acknowledged = byClient ? proxyNext : clientNext;
    byte[] segment =
        ends.start(byClient, 20 + options.length + data.length)
            .putInt(byClient ? clientNext : proxyNext)
            .putInt((flags & ACK) == 0 ? 0 : acknowledged)
            .put((byte) (((20 + options.length) / 4) << 4))
            .put((byte) flags)
            .putShort((short) 0xffff)
            .putInt(0)
            .put(options)
            .put(data)
            .array();
    byte[] packet = ends.packet(byClient, IpEndpoints.TCP, segment, segment.length);
    frames.add(
        new Frame(connection.openedAt().plus(now), Bytes.of(packet), 0, List.copyOf(comments)));
    comments.clear();
    advance(byClient, data.length + ((flags & (SYN | FIN)) == 0 ? 0 : 1));
  }

  private void advance(boolean byClient, int count) {
    if (byClient) {
      clientNext += count;
    } else {
      proxyNext += count;
    }
  }
}
