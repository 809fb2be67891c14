package io.sockpuppet.internal.protocol.shadowsocks;

import io.sockpuppet.Bytes;
import io.sockpuppet.internal.config.ProxyConfig;
import io.sockpuppet.internal.config.User;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Key;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Method;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Methods;
import io.sockpuppet.internal.wire.Flaw;
import io.sockpuppet.recording.Problem;
import io.sockpuppet.spi.ShadowsocksCipher;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The keys of one port: from its URI, its users and its {@code key} options, in that order. */
final class Keyring {
  /** A key that the port does not have, but that a client which is set up wrongly may well use. */
  private record NearMiss(Key key, String explanation) {}

  private final List<KeyText> texts = new ArrayList<>();
  private final List<Key> keys = new ArrayList<>();
  private final Map<Object, KeyText> byFingerprint = new HashMap<>();
  private @Nullable List<NearMiss> nearMisses;

  Keyring(ProxyConfig config) {
    List<ShadowsocksCipher> own = config.settings().all(ShadowsocksModule.CIPHER);
    List<KeyText> more = config.settings().all(ShadowsocksModule.KEY);
    String userInfo = config.uri().userInfo();
    if (userInfo != null) {
      addWithUsers(KeyText.ofUserInfo(userInfo), config.users(), own);
    } else if (more.isEmpty() || !config.users().isEmpty()) {
      throw KeyText.missing();
    }
    more.forEach(text -> add(text, own));
    for (Key key : keys) {
      if (keys.size() > 1 && key.method() instanceof Method.Streaming) {
        throw new IllegalArgumentException(
            "a port with "
                + key.method().name()
                + " can have only one key, since a stream cipher cannot tell which one a client has");
      }
    }
  }

  List<Key> keys() {
    return keys;
  }

  /** The first key, for a client's URI. */
  String userInfo() {
    return new User(Bytes.ofUtf8(keys.get(0).method().name()), texts.get(0).password()).userInfo();
  }

  /** Says what is wrong with the client's key, if a near miss opens what it sent. */
  Flaw explain(Flaw flaw, Predicate<Key> opens) {
    if (flaw.kind() == Problem.Kind.WRONG_KEY) {
      for (NearMiss miss : nearMisses()) {
        if (opens.test(miss.key)) {
          return new Flaw(
              flaw.kind(),
              flaw.field(),
              flaw.offset(),
              "the client has a wrong key: " + miss.explanation);
        }
      }
    }
    return flaw;
  }

  /** Under SIP023 the proxy's own password is the identity key, which every user's key follows. */
  private void addWithUsers(KeyText main, List<User> users, List<ShadowsocksCipher> own) {
    String password = main.password().utf8();
    boolean identities =
        !users.isEmpty() && main.method(own) instanceof Method.Authenticated m && m.isAes2022();
    int colon = password.lastIndexOf(':');
    if (identities && colon < 0) {
      // It serves no client by itself, but a mistake in it is not a user's.
      main.derive(own);
    } else {
      add(main, own);
    }
    for (User user : users) {
      Bytes secret =
          identities
              ? Bytes.ofUtf8(
                  (colon < 0 ? password : password.substring(0, colon))
                      + ":"
                      + user.password().utf8())
              : user.password();
      add(new KeyText(user.name().utf8(), main.method(), secret), own);
    }
  }

  private void add(KeyText text, List<ShadowsocksCipher> own) {
    Key key = text.derive(own);
    KeyText same = byFingerprint.putIfAbsent(key.fingerprint(), text);
    if (same != null) {
      throw new IllegalArgumentException(
          text + " is the same as " + same + ", so the proxy could not tell their clients apart");
    }
    texts.add(text);
    keys.add(key);
  }

  private synchronized List<NearMiss> nearMisses() {
    if (nearMisses == null) {
      nearMisses = new ArrayList<>();
      for (int i = 0; i < keys.size(); i++) {
        addNearMisses(texts.get(i).password(), keys.get(i), nearMisses);
      }
    }
    return nearMisses;
  }

  private static void addNearMisses(Bytes password, Key key, List<NearMiss> into) {
    Method method = key.method();
    List<String> others = new ArrayList<>(Methods.AEAD);
    if (method.is2022() && key.identitySize() == 0) {
      Methods.AEAD_2022.stream()
          .filter(name -> Methods.named(name).keySize() == method.keySize())
          .forEach(others::add);
    }
    others.remove(method.name());
    for (String other : others) {
      into.add(
          new NearMiss(
              new Key(null, Methods.named(other), password),
              "its password is right, but its method is "
                  + other
                  + " rather than "
                  + method.name()));
    }
    if (key.identitySize() > 0) {
      for (String part : password.utf8().split(":", -1)) {
        into.add(
            new NearMiss(
                new Key(null, method, Bytes.ofUtf8(part)),
                "it sends no identity header; its password must be the proxy's key, a colon, and its own key"));
      }
    }
  }
}
