package io.sockpuppet.internal.secret;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.sockpuppet.Bytes;
import io.sockpuppet.internal.text.Text;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Applies the policy: hides what is secret by its place, and known passwords in any place. It is
 * immutable, and escapes nothing.
 */
public final class Masker {
  /** Knows no password, and so hides only what is secret by its place. */
  public static final Masker BY_PLACE = knowing(List.of());

  /** A user or host name that a client sent, and the part of it that is secret. */
  private record Name(String text, BitSet secret) {}

  private final List<Password> passwords;

  /** The passwords that a sentence can hold only because it quotes them. */
  private final List<Password> quotable;

  private final List<Name> names;

  private Masker(List<Password> passwords, List<Password> quotable, List<Name> names) {
    this.passwords = passwords;
    this.quotable = quotable;
    this.names = names;
  }

  /** A masker that knows these passwords. */
  public static Masker of(Collection<Bytes> passwords) {
    return knowing(
        passwords.stream().filter(p -> !p.isEmpty()).distinct().map(Password::of).toList());
  }

  static Masker knowing(List<Password> passwords) {
    return new Masker(
        passwords, passwords.stream().filter(p -> !p.couldBeWord()).toList(), List.of());
  }

  List<Password> passwords() {
    return passwords;
  }

  /** One that knows this password too. */
  public Masker withPassword(Bytes password) {
    if (password.isEmpty() || passwords.stream().anyMatch(p -> p.bytes().equals(password))) {
      return this;
    }
    Password added = Password.of(password);
    return new Masker(
        plus(passwords, added), added.couldBeWord() ? quotable : plus(quotable, added), names);
  }

  /**
   * One for the sentences about an exchange in which this text was sent. A password such as "wrong"
   * is hidden in those only if the text holds it; otherwise the gap would give it away.
   */
  public Masker afterSeeing(String text) {
    List<Password> seen = quotable;
    for (Password password : passwords) {
      if (!seen.contains(password)) {
        BitSet found = new BitSet();
        password.markPlain(text, found);
        seen = found.isEmpty() ? seen : plus(seen, password);
      }
    }
    return seen.size() == quotable.size() ? this : new Masker(passwords, seen, names);
  }

  /** One that hides, wherever this user name stands, what follows a colon in it. */
  public Masker withUser(Bytes name) {
    return withName(name, true);
  }

  /** One that hides, wherever this host name stands, what would be secret in a URL. */
  public Masker withHost(Bytes name) {
    return withName(name, false);
  }

  /** A header's value. */
  public String headerValue(String name, String value) {
    BitSet secret = known(value, passwords);
    HeaderRule.markValue(name, value, 0, value.length(), secret);
    return hide(value, secret);
  }

  /** A header with its name. What is no name may be a folded line of a secret. */
  public String headerLine(String name, String value) {
    String line = name + ": " + value;
    BitSet secret = known(line, passwords);
    HeaderRule.markLine(line, 0, line.length(), secret);
    return hide(line, secret);
  }

  /** A URL, a request target or a host. */
  public String url(String url) {
    BitSet secret = known(url, passwords);
    UrlRule.mark(url, 0, url.length(), secret);
    return hide(url, secret);
  }

  /** A user name. */
  public String user(String name) {
    BitSet secret = known(name, passwords);
    secret.or(secretOfName(name, true));
    return hide(name, secret);
  }

  /** Any other text from a client or a user. */
  public String text(String text) {
    BitSet secret = amongWords(text, passwords);
    HeaderRule.markLogged(text, secret);
    return hide(text, secret);
  }

  /** A value that may have pairs of its own, as a plugin's options or a path with a query do. */
  String withPairs(String value) {
    BitSet secret = amongWords(value, passwords);
    NamedValueRule.mark(value, 0, value.length(), "&", secret);
    return hide(value, secret);
  }

  /** Words of our own, which may quote a client. */
  public String sentence(String sentence) {
    return hide(sentence, amongWords(sentence, quotable));
  }

  /** The text form of a fault or a route, whose own URIs are masked already. */
  public String definition(String text) {
    BitSet secret = known(text, quotable);
    markDefinitions(text, secret);
    return hide(text, secret);
  }

  /**
   * The offsets to hide in all that one side sent for a handshake. A body may hold anything.
   *
   * @param http whether it is HTTP even if it does not start so, since a fault may have changed it
   */
  public BitSet wire(Bytes sent, boolean http) {
    String text = new String(sent.toByteArray(), ISO_8859_1);
    boolean head = http || WireRule.isHttp(text);
    // One or two bytes occur by chance in ports and addresses.
    BitSet secret =
        known(
            text, head ? passwords : passwords.stream().filter(p -> p.bytes().size() > 2).toList());
    if (head) {
      secret.set(WireRule.markHeads(text, secret), text.length());
    } else if (text.startsWith("\4")) {
      WireRule.markSocks4(text, secret);
    }
    return secret;
  }

  /** Payload that someone has asked to see, with a star in the place of each secret byte. */
  public Bytes payload(Bytes payload) {
    byte[] bytes = payload.toByteArray();
    String text = new String(bytes, ISO_8859_1);
    BitSet secret = known(text, passwords);
    NamedValueRule.mark(text, 0, text.length(), "& \r\n", secret);
    // A stream may hold many heads, with bodies between them.
    int from = 0;
    while (from < text.length()) {
      int end = Math.min(text.length(), UrlRule.next(text, "\n", from, text.length()) + 1);
      String line = text.substring(from, end);
      if (WireRule.isHttp(line) || line.contains("HTTP/1.")) {
        BitSet head = new BitSet();
        int start = from;
        end = from + WireRule.markHeads(text.substring(from), head);
        head.stream().forEach(i -> secret.set(start + i));
      } else {
        int stop = from + line.stripTrailing().length();
        UrlRule.markAmongWords(text, from, stop, secret);
        // A trailer, or a header of some other protocol.
        int colon = UrlRule.next(text, ":", from, stop);
        if (colon < stop && PairRule.isSecretName(text.substring(from, colon))) {
          secret.set(text.startsWith(": ", colon) ? Math.min(stop, colon + 2) : colon + 1, stop);
        }
      }
      from = end;
    }
    secret.stream().forEach(i -> bytes[i] = '*');
    return Bytes.of(bytes);
  }

  private BitSet amongWords(String text, List<Password> plain) {
    BitSet secret = known(text, plain);
    UrlRule.markAmongWords(text, 0, text.length(), secret);
    markDefinitions(text, secret);
    return secret;
  }

  private void markDefinitions(String text, BitSet secret) {
    if (text.indexOf('=') >= 0) {
      FaultRule.mark(text, secret, (value, marks) -> marks.or(known(value, passwords)));
    }
  }

  private BitSet known(String text, List<Password> plain) {
    BitSet secret = new BitSet();
    plain.forEach(password -> password.markPlain(text, secret));
    passwords.forEach(password -> password.markEncoded(text, secret));
    for (Name name : names) {
      for (int at = text.indexOf(name.text);
          at >= 0;
          at = text.indexOf(name.text, at + name.text.length())) {
        int start = at;
        name.secret.stream().forEach(i -> secret.set(start + i));
      }
    }
    return secret;
  }

  private Masker withName(Bytes name, boolean user) {
    String text = name.utf8();
    if (secretOfName(text, user).isEmpty()) {
      return this;
    }
    List<Name> all = new ArrayList<>(names);
    Stream.of(
            text,
            new String(name.toByteArray(), ISO_8859_1),
            Text.escape(text),
            text.toLowerCase(Locale.ROOT))
        .distinct()
        .forEach(form -> all.add(new Name(form, secretOfName(form, user))));
    return new Masker(passwords, quotable, List.copyOf(all));
  }

  private static BitSet secretOfName(String name, boolean user) {
    BitSet secret = new BitSet();
    if (!user) {
      UrlRule.mark(name, 0, name.length(), secret);
    } else if (name.indexOf(':') >= 0) {
      secret.set(name.indexOf(':') + 1, name.length());
    }
    return secret;
  }

  static String hide(String text, BitSet secret) {
    if (secret.isEmpty()) {
      return text;
    }
    StringBuilder shown = new StringBuilder();
    int at = 0;
    for (int from = secret.nextSetBit(0); from >= 0; from = secret.nextSetBit(at)) {
      shown.append(text, at, from).append(Secrets.MASK);
      at = secret.nextClearBit(from);
    }
    return shown.append(text, at, text.length()).toString();
  }

  private static List<Password> plus(List<Password> passwords, Password added) {
    return Stream.concat(passwords.stream(), Stream.of(added)).toList();
  }

  /** What a masker knows is no part of the value that carries it, so all are equal. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Masker;
  }

  @Override
  public int hashCode() {
    return 0;
  }
}
