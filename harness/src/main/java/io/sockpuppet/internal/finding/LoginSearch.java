package io.sockpuppet.internal.finding;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.sockpuppet.internal.config.User;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Looks for any of a proxy's logins in a text, under every encoding. A char is a byte. */
final class LoginSearch {
  private static final Pattern BASIC = Pattern.compile("(?i)\\bBasic +([\\w+/-]++)=*");

  private final Set<Login> logins = new LinkedHashSet<>();

  LoginSearch(Collection<User> users) {
    for (User user : users) {
      logins.add(new Login(Decodings.text(user.name()), Decodings.text(user.password())));
      // Some clients write a login in ISO 8859-1, where each char is its own byte.
      String name = user.name().utf8();
      String password = user.password().utf8();
      if (ISO_8859_1.newEncoder().canEncode(name + password)) {
        logins.add(new Login(name, password));
      }
    }
  }

  /** What the text holds, as the object of a sentence: "them in Base64". */
  Optional<String> find(String text) {
    return find(text, true);
  }

  /** The same, but only where the password follows the name. */
  Optional<String> findTogether(String text) {
    return find(text, false);
  }

  private Optional<String> find(String text, boolean orApart) {
    if (logins.isEmpty()) {
      return Optional.empty();
    }
    if (logins.stream().anyMatch(login -> login.isSentAsSocks(text))) {
      return Optional.of("them as a SOCKS5 login");
    }
    // A Basic login is exactly one name and one password: it is the proxy's, or says nothing.
    StringBuilder others = new StringBuilder();
    Matcher basic = BASIC.matcher(text);
    while (basic.find()) {
      String pair = Decodings.base64(basic.group(1));
      if (logins.stream().anyMatch(login -> login.isPair(pair))) {
        return Optional.of("them in Base64");
      }
      basic.appendReplacement(others, pair.contains(":") ? "" : "$0");
    }
    String rest = basic.appendTail(others).toString();
    Map<String, String> decodings = Decodings.of(rest);
    for (Map.Entry<String, String> decoded : decodings.entrySet()) {
      if (logins.stream().anyMatch(login -> login.isTogetherIn(decoded.getKey()))) {
        return Optional.of("them " + decoded.getValue());
      }
    }
    return orApart ? findApart(decodings, rest) : Optional.empty();
  }

  /** The name may stand in clear beside a password that is encoded, or the other way round. */
  private Optional<String> findApart(Map<String, String> decodings, String clear) {
    for (Map.Entry<String, String> decoded : decodings.entrySet()) {
      String both = decoded.getKey().equals(clear) ? clear : decoded.getKey() + "\n" + clear;
      if (logins.stream().anyMatch(login -> login.isApartIn(both))) {
        return Optional.of("the user name and the password apart, " + decoded.getValue());
      }
    }
    return Optional.empty();
  }
}
