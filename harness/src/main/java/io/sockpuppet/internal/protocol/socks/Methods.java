package io.sockpuppet.internal.protocol.socks;

import static io.sockpuppet.internal.protocol.socks.Socks5Replies.GSSAPI;
import static io.sockpuppet.internal.protocol.socks.Socks5Replies.NO_AUTH;
import static io.sockpuppet.internal.protocol.socks.Socks5Replies.NO_METHOD;
import static io.sockpuppet.internal.protocol.socks.Socks5Replies.PASSWORD;

import io.sockpuppet.internal.config.Settings;
import io.sockpuppet.internal.gss.GssAcceptor;
import io.sockpuppet.internal.gss.GssSettings;
import io.sockpuppet.internal.protocol.ProxyContext;
import io.sockpuppet.spi.SocksMethod;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The SOCKS5 methods that one proxy takes, and which it likes best. */
final class Methods {
  private final Map<Integer, SocksMethod> privateMethods = new LinkedHashMap<>();
  private final @Nullable GssAcceptor acceptor;
  private final List<Integer> accepted;

  /** Throws {@link IllegalArgumentException} if the settings ask for a method that is missing. */
  Methods(ProxyContext context) {
    Settings settings = context.settings();
    for (SocksSettings.Private added : settings.all(SocksSettings.PRIVATE_METHOD)) {
      privateMethods.put(added.code(), added.method());
    }
    acceptor = GssSettings.acceptor(settings);
    List<Integer> given = settings.find(SocksSettings.METHODS);
    accepted = given != null ? given : byDefault(context);
    for (int method : accepted) {
      if (method == GSSAPI && acceptor == null) {
        throw new IllegalArgumentException("option socks-methods: GSS-API needs option keytab");
      }
      if (method > PASSWORD && !privateMethods.containsKey(method)) {
        throw new IllegalArgumentException(
            "option socks-methods: the proxy has no method "
                + Socks5Replies.methodName(method)
                + "; the built-in ones are no-auth, gssapi and password");
      }
    }
    if (acceptor == null && settings.find(SocksSettings.GSSAPI_PROTECTION) != null) {
      throw new IllegalArgumentException("option gssapi-protection needs option keytab");
    }
  }

  /** The one it likes best first. */
  List<Integer> accepted() {
    return accepted;
  }

  /**
   * The best of the offered methods, or {@code NO_METHOD}.
   *
   * @param wantsVerdict whether no-auth comes last, because a fault waits at the auth stage
   */
  int choose(List<Integer> offered, boolean wantsVerdict) {
    List<Integer> common = new ArrayList<>(accepted);
    common.retainAll(offered);
    if (common.isEmpty()) {
      return NO_METHOD;
    }
    return common.get(wantsVerdict && common.size() > 1 && common.get(0) == NO_AUTH ? 1 : 0);
  }

  /** Whether every way in takes more than a name and password, so that SOCKS4 has none. */
  boolean excludeSocks4() {
    return !accepted.contains(NO_AUTH) && !accepted.contains(PASSWORD);
  }

  @Nullable GssAcceptor acceptor() {
    return acceptor;
  }

  @Nullable SocksMethod privateMethod(int code) {
    return privateMethods.get(code);
  }

  private List<Integer> byDefault(ProxyContext context) {
    List<Integer> required = new ArrayList<>(privateMethods.keySet());
    if (acceptor != null) {
      required.add(GSSAPI);
    }
    if (context.needsCredentials()) {
      required.add(PASSWORD);
    }
    if (!required.isEmpty()) {
      return required;
    }
    return context.settings().get(SocksSettings.TOR)
        ? List.of(PASSWORD, NO_AUTH)
        : List.of(NO_AUTH, PASSWORD);
  }
}
