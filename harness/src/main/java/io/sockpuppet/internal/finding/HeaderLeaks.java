package io.sockpuppet.internal.finding;

import io.sockpuppet.Command;
import io.sockpuppet.Protocol;
import io.sockpuppet.internal.secret.Secrets;
import io.sockpuppet.internal.text.Text;
import io.sockpuppet.recording.Connection;
import io.sockpuppet.recording.Finding;
import io.sockpuppet.recording.Handshake;
import io.sockpuppet.recording.Recording;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds requests that showed an HTTP proxy what only the origin should see, inside TLS. */
public final class HeaderLeaks {
  private static final List<String> FOR_THE_ORIGIN = List.of("Authorization", "Cookie");

  /** What went inside TLS, by the connection that carried it. */
  private final Map<Long, List<Sent>> insideTls;

  public HeaderLeaks(List<Sent> sent) {
    insideTls =
        sent.stream()
            .filter(each -> each.connection().isPresent() && each.isSecure())
            .collect(Collectors.groupingBy(each -> each.connection().orElseThrow().id()));
  }

  /** Whether the request is one that could leak: a CONNECT, or a clear one for an https URL. */
  public static boolean concerns(Handshake handshake) {
    return handshake.protocol() == Protocol.HTTP
        && (handshake.command().equals(Optional.of(Command.CONNECT)) || isClearHttps(handshake));
  }

  /**
   * What the request showed, as a clause.
   *
   * @param otherNames headers for the origin, beside {@code Authorization} and {@code Cookie}
   */
  public Optional<String> leak(Handshake handshake, List<String> otherNames) {
    if (!concerns(handshake)) {
      return Optional.empty();
    }
    List<String> shown =
        Stream.of(FOR_THE_ORIGIN, otherNames, copiedSecrets(handshake))
            .flatMap(List::stream)
            .filter(new TreeSet<>(String.CASE_INSENSITIVE_ORDER)::add)
            .filter(name -> handshake.header(name).isPresent())
            .map(Text::escape)
            .toList();
    String request =
        "the %s request on connection %s "
            .formatted(handshake.details().get("http.method"), handshake.connectionId());
    if (isClearHttps(handshake)) {
      return Optional.of(
          request
              + "asked for an https URL in clear, and so showed the proxy its path and headers"
              + (shown.isEmpty() ? "" : ", among them " + shown));
    }
    return shown.isEmpty() ? Optional.empty() : Optional.of(request + "showed the proxy " + shown);
  }

  List<Finding> find(Recording recording) {
    List<Finding> found = new ArrayList<>();
    for (Connection connection : recording.connections()) {
      connection.handshakes().stream()
          .flatMap(handshake -> leak(handshake, List.of()).stream())
          .distinct()
          .map(leak -> "The client gave away what belongs inside TLS: " + leak + ".")
          .forEach(
              summary -> found.add(Found.on(connection, Finding.Kind.ORIGIN_HEADER_LEAK, summary)));
    }
    return found;
  }

  /**
   * A key on a CONNECT may be the proxy's. It is the origin's if it also goes there, inside TLS.
   */
  private List<String> copiedSecrets(Handshake handshake) {
    List<Sent> inside = insideTls.getOrDefault(handshake.connectionId(), List.of());
    return handshake.headers().stream()
        .filter(header -> !header.getKey().regionMatches(true, 0, "Proxy-", 0, 6))
        .filter(
            header ->
                inside.stream()
                    .flatMap(sent -> sent.requests().stream())
                    .anyMatch(
                        r -> r.header(header.getKey()).equals(Optional.of(header.getValue()))))
        .filter(header -> Secrets.mayBeSecretHeader(header.getKey()))
        .filter(header -> Secrets.isSecretHeader(header.getKey(), header.getValue()))
        .map(Map.Entry::getKey)
        .toList();
  }

  private static boolean isClearHttps(Handshake handshake) {
    return List.of("https", "wss").contains(handshake.details().getOrDefault("http.scheme", ""));
  }
}
