package io.sockpuppet.internal.protocol.socks;

import io.sockpuppet.Bytes;
import io.sockpuppet.Outcome;
import io.sockpuppet.Target;
import io.sockpuppet.internal.protocol.ProxyContext;
import io.sockpuppet.internal.protocol.Request;
import io.sockpuppet.internal.record.HandshakeLog;
import io.sockpuppet.internal.text.HostPattern;
import io.sockpuppet.recording.Handshake;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;

/** What option {@code tor} adds: isolation by credentials, and the errors for onion addresses. */
final class Tor {
  /** The meanings of the extended reply codes, from {@link #NO_DESCRIPTOR} on. */
  static final List<String> ERRORS =
      List.of(
          "onion service descriptor not found",
          "onion service descriptor invalid",
          "onion service introduction failed",
          "onion service rendezvous failed",
          "onion service needs client authorization",
          "onion service client authorization wrong",
          "onion address invalid",
          "onion service introduction timed out");

  static final int NO_DESCRIPTOR = 0xf0;
  private static final int BAD_ADDRESS = 0xf6;

  /** Past this many keys, the one least lately used is forgotten, as Tor retires a circuit. */
  private static final int MOST_CIRCUITS = 65_536;

  private static final String VERSION_3_ADDRESS = "(.*\\.)?[a-z2-7]{56}\\.onion";

  private record IsolationKey(Optional<Bytes> username, Optional<Bytes> password) {}

  private final LinkedHashMap<IsolationKey, Long> circuits = new LinkedHashMap<>(16, 0.75f, true);
  private long lastCircuit;

  Tor(ProxyContext context) {
    if (context.needsCredentials()) {
      throw new IllegalArgumentException(
          "option tor takes any credentials, so it cannot go with users or a credential check");
    }
  }

  /** Records a number that two handshakes share only if Tor could give them one circuit. */
  void isolate(HandshakeLog log) {
    Handshake asked = log.now();
    long circuit = circuitOf(new IsolationKey(asked.usernameBytes(), asked.passwordBytes()));
    log.detail("tor.circuit", Long.toString(circuit));
  }

  synchronized void forgetCircuits() {
    circuits.clear();
    lastCircuit = 0;
  }

  static boolean isOnion(Target target) {
    return HostPattern.nameOf(target).endsWith(".onion");
  }

  /** An onion service exists only as a route. Its name is never looked up (RFC 7686). */
  static void connectToOnion(Request request) {
    request.admit(
        () -> {
          Target target = request.target();
          if (!isOnion(target) || new RouteLookup(request).isRouted(target)) {
            request.dial(origin -> request.grant(origin, () -> request.relay(origin)));
            return;
          }
          boolean valid = HostPattern.nameOf(target).matches(VERSION_3_ADDRESS);
          request.plan().overrule(valid ? NO_DESCRIPTOR : BAD_ADDRESS);
          request.refuse(
              Outcome.GENERAL_FAILURE,
              "no route for " + target + (valid ? "" : ", which is no version 3 onion address"));
        });
  }

  private synchronized long circuitOf(IsolationKey key) {
    long circuit = circuits.computeIfAbsent(key, fresh -> ++lastCircuit);
    if (circuits.size() > MOST_CIRCUITS) {
      circuits.remove(circuits.keySet().iterator().next());
    }
    return circuit;
  }
}
