package io.sockpuppet.internal.protocol.shadowsocks.cipher;

import io.sockpuppet.internal.text.Text;
import io.sockpuppet.spi.ShadowsocksCipher;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds a method by its name. A cipher's classes are loaded only when it is given a key. */
public final class Methods {
  /** The methods of the 2017 edition. */
  public static final List<String> AEAD =
      List.of(
          "aes-128-gcm",
          "aes-192-gcm",
          "aes-256-gcm",
          "chacha20-ietf-poly1305",
          "xchacha20-ietf-poly1305");

  /** The methods of the 2022 edition. */
  public static final List<String> AEAD_2022 =
      List.of(
          "2022-blake3-aes-128-gcm", "2022-blake3-aes-256-gcm", "2022-blake3-chacha20-poly1305");

  private static final List<String> STREAM =
      List.of(
          "none",
          "table",
          "rc4",
          "rc4-md5",
          "aes-128-cfb",
          "aes-192-cfb",
          "aes-256-cfb",
          "aes-128-ctr",
          "aes-192-ctr",
          "aes-256-ctr",
          "camellia-128-cfb",
          "camellia-192-cfb",
          "camellia-256-cfb",
          "bf-cfb",
          "cast5-cfb",
          "des-cfb",
          "salsa20",
          "chacha20",
          "chacha20-ietf");

  private Methods() {}

  /** The built-in method of that name. */
  public static Method named(String name) {
    return named(name, List.of());
  }

  /** The method of that name. A user's own cipher comes before a built-in one. */
  public static Method named(String name, List<ShadowsocksCipher> own) {
    String word = Text.word(name);
    if (word.endsWith("!")) {
      return withOneTimeAuth(named(word.substring(0, word.length() - 1), own));
    }
    for (ShadowsocksCipher cipher : own) {
      if (Text.word(cipher.name()).equals(word)) {
        return OwnCiphers.method(cipher);
      }
    }
    Method method = builtIn(word);
    if (method == null) {
      List<String> valid = new ArrayList<>(AEAD);
      valid.addAll(AEAD_2022);
      valid.addAll(STREAM);
      own.forEach(cipher -> valid.add(cipher.name()));
      throw new IllegalArgumentException(Text.unknown("Shadowsocks method", name, valid));
    }
    return method;
  }

  /** Whether a built-in method has that name. */
  public static boolean isBuiltIn(String name) {
    return builtIn(Text.word(name)) != null;
  }

  private static @Nullable Method builtIn(String word) {
    // The IETF's names are AEAD_AES_128_GCM, AEAD_CHACHA20_POLY1305 and so on.
    String name =
        word.startsWith("aead-") && !STREAM.contains(word.substring(5)) ? word.substring(5) : word;
    return switch (name) {
      case "aes-128-gcm",
          "aes-192-gcm",
          "aes-256-gcm",
          "2022-blake3-aes-128-gcm",
          "2022-blake3-aes-256-gcm" ->
          aead(name, keySizeIn(name), 12, JdkAead::aesGcm);
      case "chacha20-ietf-poly1305", "chacha20-poly1305" ->
          aead("chacha20-ietf-poly1305", 32, 12, JdkAead::chaCha20Poly1305);
      case "xchacha20-ietf-poly1305", "xchacha20-poly1305" ->
          aead("xchacha20-ietf-poly1305", 32, 24, JdkAead::xChaCha20Poly1305);
      case "2022-blake3-chacha20-poly1305" -> aead(name, 32, 12, JdkAead::chaCha20Poly1305);
      case "none", "plain" ->
          stream("none", 0, 0, key -> (iv, encrypt) -> (bytes, at, count) -> {});
      case "table" -> stream(name, 0, 0, Table::new);
      case "rc4" -> stream(name, 16, 0, JdkStreams::rc4);
      case "rc4-md5" -> stream(name, 16, 16, JdkStreams::rc4Md5);
      case "aes-128-cfb", "aes-192-cfb", "aes-256-cfb" ->
          stream(name, keySizeIn(name), 16, key -> JdkStreams.cfb("AES", key));
      case "aes-128-ctr", "aes-192-ctr", "aes-256-ctr" ->
          stream(name, keySizeIn(name), 16, JdkStreams::aesCtr);
      case "camellia-128-cfb", "camellia-192-cfb", "camellia-256-cfb" ->
          stream(name, keySizeIn(name), 16, BouncyCastle::camelliaCfb);
      case "bf-cfb" -> stream(name, 16, 8, key -> JdkStreams.cfb("Blowfish", key));
      case "cast5-cfb" -> stream(name, 16, 8, BouncyCastle::cast5Cfb);
      case "des-cfb" -> stream(name, 8, 8, key -> JdkStreams.cfb("DES", key));
      case "salsa20" -> stream(name, 32, 8, BouncyCastle::salsa20);
      case "chacha20" -> stream(name, 32, 8, BouncyCastle::chaCha20);
      case "chacha20-ietf" -> stream(name, 32, 12, JdkStreams::chaCha20Ietf);
      default -> null;
    };
  }

  private static Method withOneTimeAuth(Method method) {
    if (method instanceof Method.Streaming s && !s.isPlain() && !s.oneTimeAuth()) {
      return new Method.Streaming(s.name() + "!", s.keySize(), s.saltSize(), true, s.withKey());
    }
    throw new IllegalArgumentException(
        "one-time auth (\"!\") goes with a stream cipher, such as aes-256-cfb, but not with "
            + Text.quote(method.name()));
  }

  private static int keySizeIn(String name) {
    return name.contains("-128-") ? 16 : name.contains("-192-") ? 24 : 32;
  }

  private static Method aead(
      String name, int keySize, int nonceSize, Function<byte[], Aead> withKey) {
    return new Method.Authenticated(name, keySize, nonceSize, 16, name.startsWith("2022"), withKey);
  }

  private static Method stream(
      String name, int keySize, int ivSize, Function<byte[], Keystream.Source> withKey) {
    return new Method.Streaming(name, keySize, ivSize, false, withKey);
  }
}
