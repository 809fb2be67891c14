package io.sockpuppet.internal.finding;

import io.sockpuppet.Command;
import io.sockpuppet.Outcome;
import io.sockpuppet.Protocol;
import io.sockpuppet.Target;
import io.sockpuppet.internal.text.Hosts;
import io.sockpuppet.internal.text.Text;
import io.sockpuppet.internal.wire.http.RequestTarget;
import io.sockpuppet.origin.OriginRequest;
import io.sockpuppet.recording.Connection;
import io.sockpuppet.recording.Finding;
import io.sockpuppet.recording.Handshake;
import java.net.IDN;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Compares the hosts that a client names inside a tunnel with the one it opened the tunnel for. */
public final class WrongTunnels {
  /**
   * A host that was named inside a tunnel, and that the tunnel was not opened for.
   *
   * @param field where it was named: {@code Host} or {@code SNI}
   * @param named its port is 0 if none was given
   * @param tunnel the handshake that opened the tunnel
   */
  public record Stray(Sent sent, String field, Target named, Handshake tunnel) {
    /** What happened, as a clause. */
    public String describe() {
      return "the client sent the %s %s down connection %s, a tunnel to %s"
          .formatted(
              field,
              named.port() == 0 ? Text.escape(named.host()) : named,
              tunnel.connectionId(),
              tunnel.target().orElseThrow());
    }
  }

  private WrongTunnels() {}

  /** Every host, or port of a host, that was named in a tunnel to somewhere else. */
  public static List<Stray> strays(List<Sent> all) {
    List<Stray> strays = new ArrayList<>();
    for (Sent sent : all) {
      List<Handshake> opened = sent.connection().map(WrongTunnels::opened).orElse(List.of());
      Optional<Handshake> tunnel =
          opened.stream().filter(h -> h.command().orElseThrow() == Command.CONNECT).findFirst();
      if (tunnel.isPresent() && !wasCorrupted(sent)) {
        named(sent)
            .filter(name -> opened.stream().noneMatch(h -> leadsTo(h, name.getValue())))
            .forEach(
                name -> strays.add(new Stray(sent, name.getKey(), name.getValue(), tunnel.get())));
      }
    }
    return strays;
  }

  /** A client may open a tunnel to an address for any name, and may leave out or map a port. */
  static List<Finding> find(List<Sent> sent) {
    Map<List<Object>, Finding> found = new LinkedHashMap<>();
    for (Stray stray : strays(sent)) {
      Connection connection = stray.sent().connection().orElseThrow();
      if (!Hosts.isAddress(stray.named())
          && opened(connection).stream()
              .map(handshake -> handshake.target().orElseThrow())
              .noneMatch(to -> Hosts.isAddress(to) || sameName(to, stray.named()))) {
        found.putIfAbsent(
            List.of(connection.id(), Hosts.key(stray.named())),
            Found.in(
                stray.sent(),
                Finding.Kind.WRONG_TUNNEL,
                "A request took the wrong tunnel: " + stray.describe() + "."));
      }
    }
    return List.copyOf(found.values());
  }

  /** A passthrough listener's target is not the client's choice. */
  private static List<Handshake> opened(Connection connection) {
    return connection.handshakes().stream()
        .filter(h -> Handshakes.isOutbound(h) && h.protocol() != Protocol.PASSTHROUGH)
        .filter(h -> h.outcome().orElse(Outcome.SUCCEEDED) == Outcome.SUCCEEDED)
        .toList();
  }

  /** An origin may have got other bytes than the client sent. The connection has the true ones. */
  private static boolean wasCorrupted(Sent sent) {
    return sent.visit().isPresent()
        && Hits.include(sent.connection().orElseThrow().faults(), "corrupt");
  }

  /** A request to the next proxy of a chain rightly names another host. */
  private static Stream<Map.Entry<String, Target>> named(Sent sent) {
    Stream<Map.Entry<String, Target>> hosts =
        sent.requests().stream()
            .filter(request -> !Sent.isForAProxy(request))
            .flatMap(WrongTunnels::host)
            .map(host -> Map.entry("Host", host));
    return Stream.concat(
            hosts, sent.sni().map(name -> Map.entry("SNI", Target.of(name, 0))).stream())
        .distinct();
  }

  private static Stream<Target> host(OriginRequest request) {
    return request.header("Host").map(host -> RequestTarget.parseHost(host, 0)).stream();
  }

  private static boolean leadsTo(Handshake handshake, Target named) {
    Target target = handshake.target().orElseThrow();
    return sameName(target, named) && (named.port() == 0 || named.port() == target.port());
  }

  /** SOCKS can carry an international name as it is, where HTTP and TLS have to encode it. */
  private static boolean sameName(Target opened, Target named) {
    return Hosts.same(opened, named)
        || Hosts.same(opened, Target.of(IDN.toUnicode(named.host()), 0));
  }
}
