package io.sockpuppet.junit.internal.assertions;

import io.sockpuppet.Bytes;
import io.sockpuppet.Outcome;
import io.sockpuppet.Target;
import io.sockpuppet.internal.sibling.Hosts;
import io.sockpuppet.internal.sibling.Rules;
import io.sockpuppet.internal.sibling.Text;
import io.sockpuppet.recording.Connection;
import io.sockpuppet.recording.Handshake;
import io.sockpuppet.recording.Recording;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Checks what a client's requests share: connections, and the credentials that isolate them. */
public final class ReuseChecks {
  private ReuseChecks() {}

  /**
   * The handshakes of one user, or for one target.
   *
   * @param named whether a host that is named inside a tunnel is this group's
   */
  private record Group(String name, Predicate<Handshake> members, Predicate<Target> named) {}

  public static Verdict onePerTarget(Rules rules) {
    Recording recording = rules.recording();
    Map<List<Object>, Map<Connection, Target>> groups = new LinkedHashMap<>();
    for (Connection connection : recording.connections()) {
      for (Handshake h : connection.handshakes()) {
        if (Rules.isOutbound(h) && Rules.isGranted(h)) {
          Target target = h.target().orElseThrow();
          groups
              .computeIfAbsent(
                  List.of(Hosts.key(target), target.port(), login(h)),
                  key -> new TreeMap<>(Comparator.comparingLong(Connection::id)))
              .putIfAbsent(connection, target);
        }
      }
    }
    String expectation = "the client to reuse its connection";
    BiPredicate<Connection, Connection> forced = rules.forcedReconnects();
    return ClientChecks.every(
        recording,
        expectation,
        "request that succeeded",
        List.copyOf(groups.values()),
        group -> {
          List<Connection> all = List.copyOf(group.keySet());
          return Verdict.of(
              IntStream.range(1, all.size()).allMatch(i -> forced.test(all.get(i - 1), all.get(i))),
              () ->
                  "Expected %s, but it opened %s to %s: connections %s."
                      .formatted(
                          expectation,
                          all.size(),
                          group.get(all.get(0)),
                          FailureText.list(all.stream().map(Connection::id).toList())));
        });
  }

  public static Verdict separateUsers(Recording recording, List<String> users) {
    List<Group> groups =
        users.stream()
            .map(
                user ->
                    new Group(
                        Text.quote(user), h -> h.username().equals(Optional.of(user)), t -> false))
            .toList();
    String expectation = "separate connections for the users " + names(groups);
    Verdict verdict = separate(recording, expectation, groups);
    return verdict.isPending()
            && recording.handshakes().stream().anyMatch(HandshakeChecks::wasNotAskedToLogIn)
        ? notAsked(expectation)
        : verdict;
  }

  public static Verdict separateTargets(Rules rules, List<TargetChecks.Wanted> targets) {
    List<Group> groups = groups(targets);
    String expectation = "separate connections for the targets " + names(groups);
    return Verdict.worst(
        Stream.of(
            ownTunnels(rules, expectation, groups),
            separate(rules.recording(), expectation, groups)));
  }

  /** Tor puts two streams on one circuit unless their user names or their passwords differ. */
  public static Verdict isolated(Rules rules, List<TargetChecks.Wanted> targets) {
    List<Group> groups = groups(targets);
    String expectation = "different credentials for the targets " + names(groups);
    Recording recording = rules.recording();
    Verdict verdict =
        disjoint(
            recording,
            expectation,
            groups,
            // A challenged HTTP client tries without credentials first, and gets nowhere with that.
            h -> !h.outcome().equals(Optional.of(Outcome.AUTH_FAILURE)),
            ReuseChecks::login,
            h ->
                h.username().isEmpty()
                    ? "were both asked for without credentials, so they are not isolated"
                    : "were both asked for as "
                        + FailureText.user(h)
                        + " with the same password, so they are not isolated");
    boolean unseen =
        recording.handshakes().stream()
            .filter(h -> groups.stream().anyMatch(group -> group.members().test(h)))
            .anyMatch(HandshakeChecks::wasNotAskedToLogIn);
    return Verdict.worst(
        Stream.of(
            ownTunnels(rules, expectation, groups), unseen ? notAsked(expectation) : verdict));
  }

  private static Verdict notAsked(String expectation) {
    return Verdict.unknown(
        () -> "Expected " + expectation + ", but cannot tell. " + HandshakeChecks.NOT_ASKED);
  }

  private static Verdict separate(Recording recording, String expectation, List<Group> groups) {
    return disjoint(
        recording,
        expectation,
        groups,
        h -> true,
        Handshake::connectionId,
        h -> "shared connection " + h.connectionId());
  }

  /** Whether no request for one of the groups went down a tunnel of another. */
  private static Verdict ownTunnels(Rules rules, String expectation, List<Group> groups) {
    for (Rules.Stray stray : rules.strays()) {
      boolean shared =
          groups.stream().anyMatch(group -> group.members().test(stray.tunnel()))
              && groups.stream()
                  .filter(group -> !group.members().test(stray.tunnel()))
                  .anyMatch(group -> group.named().test(stray.named()));
      if (shared) {
        return Verdict.fail(() -> "Expected " + expectation + ", but " + stray.description() + ".");
      }
    }
    return Verdict.PASS;
  }

  /** Whether each group has a handshake, and no key belongs to two groups. */
  private static Verdict disjoint(
      Recording recording,
      String expectation,
      List<Group> groups,
      Predicate<Handshake> counts,
      Function<Handshake, Object> key,
      Function<Handshake, String> clash) {
    String start = "Expected " + expectation + ", but ";
    Map<Object, String> owners = new HashMap<>();
    Verdict verdict = Verdict.PASS;
    for (Group group : groups) {
      List<Handshake> members =
          recording.handshakes().stream().filter(counts.and(group.members())).toList();
      if (members.isEmpty()) {
        String missing =
            "handshake for "
                + group.name()
                + ": the client sent that request over another one's connection, or around the"
                + " proxy, or not at all";
        verdict = Verdict.pending(() -> start + ClientChecks.sawNo(recording, missing));
      }
      for (Handshake handshake : members) {
        String owner = owners.computeIfAbsent(key.apply(handshake), k -> group.name());
        if (!owner.equals(group.name())) {
          return Verdict.fail(
              () -> start + owner + " and " + group.name() + " " + clash.apply(handshake) + ".");
        }
      }
    }
    return Verdict.ifComplete(recording, expectation, verdict);
  }

  private static List<Group> groups(List<TargetChecks.Wanted> targets) {
    return targets.stream()
        .map(target -> new Group(target.toString(), target::matches, target::matchesNamed))
        .toList();
  }

  private static String names(List<Group> groups) {
    return FailureText.list(groups.stream().map(Group::name).toList());
  }

  private static List<Bytes> login(Handshake handshake) {
    return List.of(
        handshake.usernameBytes().orElse(Bytes.EMPTY),
        handshake.passwordBytes().orElse(Bytes.EMPTY));
  }
}
