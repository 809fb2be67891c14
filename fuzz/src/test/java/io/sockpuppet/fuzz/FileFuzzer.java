package io.sockpuppet.fuzz;

import static io.sockpuppet.fuzz.Laws.require;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;

import io.sockpuppet.internal.tls.Pem;
import io.sockpuppet.testing.Hex;
import io.sockpuppet.tls.Identity;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Method;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * PEM files and lists of known failures. Most changes to Base64 only break the Base64, so an input
 * may also be the DER of a certificate or of a key, which is put in a file with its counterpart.
 */
public final class FileFuzzer {
  /** A certificate and its key, both as DER in the notation of {@link Hex}. */
  private record Pair(String certificate, String label, String key) {
    String file() {
      return file(Hex.bytes(certificate), Hex.bytes(key));
    }

    String file(byte[] certificateDer, byte[] keyDer) {
      return block("CERTIFICATE", certificateDer) + block(label, keyDer);
    }
  }

  private static final String P_256 = "30 13 06 07 2a8648ce3d0201 06 08 2a8648ce3d030107";
  private static final String ED_25519 = "30 05 06 03 2b6570";

  /** The private key is 1, so the public key is the curve's base point. */
  private static final String EC_KEY = "30 25 02 01 01 04 20" + " 00".repeat(31) + " 01";

  private static final String EC_CERTIFICATE =
      certificate(
          P_256,
          "04 6b17d1f2e12c4247f8bce6e563a440f277037d812deb33a0f4a13945d898c296"
              + " 4fe342e2fe1a7f9b8ee7eb4a7c0f9e162bce33576b315ececbb6406837bf51f5");

  private static final List<Pair> PAIRS =
      List.of(
          new Pair(EC_CERTIFICATE, "EC PRIVATE KEY", EC_KEY),
          new Pair(EC_CERTIFICATE, "PRIVATE KEY", der("30", "02 01 00", P_256, der("04", EC_KEY))),
          // The first test vector of RFC 8032, section 7.1.
          new Pair(
              certificate(
                  ED_25519, "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a"),
              "PRIVATE KEY",
              der(
                  "30",
                  "02 01 00",
                  ED_25519,
                  "04 22 04 20 9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60")),
          rsa());

  private static final int TEXTS = 2;
  private static final Path FILE = Pem.temporaryFile("");
  private static final Method KNOWN_FAILURES =
      Hidden.method("io.sockpuppet.check.internal.KnownFailures", "read", Path.class);

  private FileFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    int choice = Seeds.choice(input, TEXTS + 2 * PAIRS.size());
    byte[] bytes = Seeds.body(input);
    if (choice == 0) {
      knownFailures(bytes);
    } else if (choice == 1) {
      pem(new String(bytes, ISO_8859_1));
    } else {
      Pair pair = PAIRS.get((choice - TEXTS) / 2);
      pem(
          choice % 2 == 0
              ? pair.file(bytes, Hex.bytes(pair.key()))
              : pair.file(Hex.bytes(pair.certificate()), bytes));
    }
  }

  static List<byte[]> seeds() {
    List<byte[]> seeds = new ArrayList<>();
    seeds.add(Seeds.text(0, "# known\nsocks5.plain # why\n\n  HTTP.Plain\n"));
    seeds.add(Seeds.text(0, "\ufeff\u00a0socks5.plain\u200b\r\nsocks5.plan\r\n"));
    seeds.add(Seeds.text(1, "subject=a\n" + PAIRS.get(0).file()));
    seeds.add(
        Seeds.text(
            1, PAIRS.get(0).file().replaceFirst("KEY-----\n", "$0Proc-Type: 4,ENCRYPTED\n\n")));
    for (int i = 0; i < PAIRS.size(); i++) {
      require(identity(PAIRS.get(i).file()) != null, "a seed's key is its certificate's", i);
      seeds.add(Seeds.hex(TEXTS + 2 * i, PAIRS.get(i).certificate()));
      seeds.add(Seeds.hex(TEXTS + 2 * i + 1, PAIRS.get(i).key()));
    }
    return seeds;
  }

  private static void pem(String text) {
    String written = identity(text);
    if (written != null) {
      require(written.equals(identity(written)), "what is written reads back the same", written);
      require(written.equals(identity(text.replace("\n", "\r\n"))), "CRLF changes nothing", text);
    }
  }

  /** The file's chain and key, written out again, or null if the file is refused. */
  private static String identity(String text) {
    save(text.getBytes(ISO_8859_1));
    try {
      Identity identity = Identity.fromPem(FILE, FILE);
      return Pem.write(identity.chain()) + Pem.write(identity.key());
    } catch (IllegalArgumentException e) {
      TextFuzzer.requireClear(e);
      require(
          namesTheFile(e) || e.getMessage().startsWith("the key does not belong"),
          "a mistake names its file",
          e);
      return null;
    }
  }

  private static void knownFailures(byte[] bytes) {
    Set<?> ids = ids(bytes);
    String text = new String(bytes, ISO_8859_1);
    if (text.chars().allMatch(c -> c == '\n' || (c >= ' ' && c < 0x7f))) {
      byte[] saved = ("\ufeff" + text.replace("\n", " # socks4.plain\r\n")).getBytes(UTF_16LE);
      require(Objects.equals(ids, ids(saved)), "comments, UTF-16 and CRLF change nothing", text);
    }
  }

  /** Null if the file is refused. */
  private static Set<?> ids(byte[] bytes) {
    save(bytes);
    try {
      return (Set<?>) Hidden.call(KNOWN_FAILURES, null, FILE);
    } catch (IllegalArgumentException e) {
      TextFuzzer.requireClear(e);
      require(namesTheFile(e), "a mistake names its file", e);
      return null;
    }
  }

  private static boolean namesTheFile(IllegalArgumentException e) {
    return e.getMessage().contains(FILE.getFileName().toString());
  }

  private static void save(byte[] bytes) {
    try {
      // ext4 writes a file out to the disk when it is truncated and filled again, but not a new
      // one.
      Files.delete(FILE);
      Files.write(FILE, bytes, StandardOpenOption.CREATE_NEW);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String block(String label, byte[] der) {
    return "-----BEGIN %s-----\n%s\n-----END %s-----\n"
        .formatted(label, Base64.getEncoder().encodeToString(der), label);
  }

  /** RFC 5280, section 4.1. Nothing checks the signature, so it is one zero. */
  private static String certificate(String keyAlgorithm, String publicKey) {
    String name = "30 0c 31 0a 30 08 06 03 550403 0c 01 'a'";
    String validity = "30 1e 17 0d '250101000000Z' 17 0d '350101000000Z'";
    String key = der("30", keyAlgorithm, der("03", "00", publicKey));
    String alternativeName = "a3 15 30 13 30 11 06 03 551d11 04 0a 30 08 82 06 'a.test'";
    return der(
        "30",
        der("30", "a0 03 02 01 02 02 01 01", ED_25519, name, validity, name, key, alternativeName),
        ED_25519,
        "03 02 00 00");
  }

  /** RFC 8017, appendix A.1, with about the shortest modulus that the JDK takes. */
  private static Pair rsa() {
    BigInteger one = BigInteger.ONE;
    BigInteger p = one.shiftLeft(256).nextProbablePrime();
    BigInteger q = p.nextProbablePrime();
    BigInteger n = p.multiply(q);
    BigInteger e = BigInteger.valueOf(65537);
    BigInteger d = e.modInverse(p.subtract(one).multiply(q.subtract(one)));
    return new Pair(
        certificate("30 0d 06 09 2a864886f70d010101 05 00", integers(n, e)),
        "RSA PRIVATE KEY",
        integers(
            BigInteger.ZERO,
            n,
            e,
            d,
            p,
            q,
            d.mod(p.subtract(one)),
            d.mod(q.subtract(one)),
            q.modInverse(p)));
  }

  private static String integers(BigInteger... values) {
    return der(
        "30",
        Stream.of(values)
            .map(value -> der("02", Hex.of(value.toByteArray())))
            .collect(Collectors.joining(" ")));
  }

  private static String der(String tag, String... parts) {
    String content = String.join(" ", parts);
    int size = Hex.bytes(content).length;
    String form = size < 0x80 ? "%s %02x %s" : size < 0x100 ? "%s 81 %02x %s" : "%s 82 %04x %s";
    return form.formatted(tag, size, content);
  }
}
