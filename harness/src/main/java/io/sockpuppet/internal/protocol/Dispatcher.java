package io.sockpuppet.internal.protocol;

import io.sockpuppet.Protocol;
import io.sockpuppet.internal.wire.Flaw;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Gives each connection to the protocol that its first byte selects, and names clients of any
 * other.
 */
public final class Dispatcher {
  private final ProtocolServer first;
  private final Map<Protocol, ProtocolServer> byProtocol = new EnumMap<>(Protocol.class);

  /** Throws {@link IllegalArgumentException} if the servers cannot be told apart. */
  public Dispatcher(List<ProtocolServer> servers) {
    this.first = servers.get(0);
    for (ProtocolServer server : servers) {
      if (server.sniffed().isEmpty() && servers.size() > 1) {
        throw new IllegalArgumentException(
            "only SOCKS and HTTP can share a port, since other protocols can start with any byte");
      }
      for (Protocol protocol : server.sniffed()) {
        byProtocol.putIfAbsent(protocol, server);
      }
    }
  }

  /** Serves a new connection. */
  public void serve(Session session) {
    if (byProtocol.isEmpty()) {
      first.serve(session);
      return;
    }
    session.whenClientSpeaks(
        () -> {
          Protocol spoken = SniffedProtocol.sniff(session.link().firstByte());
          ProtocolServer server = byProtocol.get(spoken);
          if (server == null) {
            refuse(session.begin(Protocol.UNKNOWN));
          } else {
            server.serve(session);
          }
        });
  }

  private void refuse(Attempt attempt) {
    String served =
        byProtocol.keySet().stream().map(Protocol::label).collect(Collectors.joining(" and "));
    attempt.read(
        SniffedProtocol::read,
        sniffed -> List.of(sniffed.flaw(served).toString()),
        sniffed -> {
          Flaw flaw = sniffed.flaw(served);
          attempt.log().protocol(sniffed.protocol());
          attempt.log().problem(flaw);
          attempt.refuse(
              sniffed == SniffedProtocol.HTTP
                  ? SniffedProtocol.httpAnswer(flaw)
                  : first.refuseWrongProtocol(flaw));
        },
        flaw -> attempt.refuse(first.refuseWrongProtocol(flaw)));
  }
}
