package io.sockpuppet.internal.secret;

import io.sockpuppet.Bytes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;

/** The passwords of one proxy: those that it was given, and the first that clients presented. */
public final class KnownPasswords {
  /** A client may make up a password for each connection, as those of Tor do. */
  private static final int MOST_PRESENTED = 16;

  private static final int LONGEST_PRESENTED = 255;

  /** A shorter password of some other test would hide common words. */
  private static final int SHORTEST_FOR_OTHERS = 4;

  /** A client that goes around its proxy may still bring the password, to any origin. */
  private static final Set<KnownPasswords> ALL = Collections.newSetFromMap(new WeakHashMap<>());

  private final Masker configured;
  private volatile Masker masker;

  /** Starts with the passwords and keys that the proxy was given. */
  public KnownPasswords(List<Bytes> given) {
    this.configured = Masker.of(given);
    this.masker = configured;
    synchronized (ALL) {
      ALL.add(this);
    }
  }

  /** A masker for the passwords known now. It is the same object until they change. */
  public Masker masker() {
    return masker;
  }

  /** Learns a password that a client has presented, right or wrong. */
  public synchronized void presented(Bytes password) {
    if (password.size() <= LONGEST_PRESENTED
        && masker.passwords().size() < configured.passwords().size() + MOST_PRESENTED) {
      masker = masker.withPassword(password);
    }
  }

  /** Forgets what clients have presented. */
  public synchronized void forgetPresented() {
    masker = configured;
  }

  static Masker ofAllProxies() {
    List<Password> passwords = new ArrayList<>();
    synchronized (ALL) {
      ALL.forEach(known -> passwords.addAll(known.masker.passwords()));
    }
    return Masker.knowing(
        passwords.stream()
            .filter(p -> p.bytes().size() >= SHORTEST_FOR_OTHERS)
            .distinct()
            .toList());
  }
}
