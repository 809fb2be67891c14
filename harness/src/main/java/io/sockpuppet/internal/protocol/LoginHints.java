package io.sockpuppet.internal.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.sockpuppet.Bytes;
import io.sockpuppet.internal.config.User;
import io.sockpuppet.internal.text.Percent;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The two usual ways in which a client garbles the right credentials. */
final class LoginHints {
  private LoginHints() {}

  /** What to add to the reason for rejecting these credentials; empty if they are just wrong. */
  static String hint(List<User> users, Bytes name, @Nullable Bytes password) {
    if (fits(users, name, password, LoginHints::fromLatin1)) {
      return ": the client sent the credentials in ISO-8859-1, not in UTF-8";
    }
    return fits(users, name, password, LoginHints::fromPercent)
        ? ": the client sent the credentials still percent-encoded"
        : "";
  }

  private static boolean fits(
      List<User> users, Bytes name, @Nullable Bytes password, UnaryOperator<Bytes> mend) {
    return users.stream()
        .filter(user -> List.of(name, mend.apply(name)).contains(user.name()))
        .anyMatch(
            user ->
                password == null
                    || List.of(password, mend.apply(password)).contains(user.password()));
  }

  private static Bytes fromLatin1(Bytes sent) {
    return Bytes.ofUtf8(new String(sent.toByteArray(), ISO_8859_1));
  }

  private static Bytes fromPercent(Bytes sent) {
    try {
      return Percent.decode(sent.utf8());
    } catch (IllegalArgumentException notEncoded) {
      return sent;
    }
  }
}
