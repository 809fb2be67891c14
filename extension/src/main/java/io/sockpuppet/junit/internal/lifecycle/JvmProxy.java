package io.sockpuppet.junit.internal.lifecycle;

import io.sockpuppet.Protocol;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.internal.sibling.Text;
import io.sockpuppet.junit.UseAsJvmProxy;
import java.io.IOException;
import java.net.Authenticator;
import java.net.InetSocketAddress;
import java.net.PasswordAuthentication;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.SocketAddress;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.ExtensionConfigurationException;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.platform.commons.support.AnnotationSupport;

/**
 * The JVM's proxy settings while {@link UseAsJvmProxy} holds. Instances nest: a class's is around
 * each test's.
 */
public final class JvmProxy implements Contexts.Resource {
  private static final List<String> PROPERTIES =
      List.of(
          "socksProxyHost",
          "socksProxyPort",
          "socksProxyVersion",
          "socksNonProxyHosts",
          "java.net.socks.username",
          "java.net.socks.password",
          "http.proxyHost",
          "http.proxyPort",
          "http.proxyUser",
          "http.proxyPassword",
          "https.proxyHost",
          "https.proxyPort",
          "https.proxyUser",
          "https.proxyPassword",
          "http.nonProxyHosts");

  /**
   * Clients such as OkHttp keep the selector that they find when they are built, which may be
   * before the test's proxy exists. So every selector of ours answers for the innermost setting.
   */
  private static final AtomicReference<@Nullable Setting> CURRENT = new AtomicReference<>();

  private final @Nullable Setting outerSetting = CURRENT.get();
  private final @Nullable ProxySelector outerSelector = ProxySelector.getDefault();
  private final @Nullable Authenticator outerAuthenticator = Authenticator.getDefault();
  private final Map<String, Optional<String>> outerProperties = new HashMap<>();

  private record Setting(
      ProxyServer server,
      Proxy proxy,
      String host,
      int port,
      boolean socks4,
      @Nullable PasswordAuthentication login) {}

  private JvmProxy(@Nullable Setting setting) {
    ProxySelector.setDefault(new Selector(outerSelector));
    Authenticator.setDefault(new Login(outerAuthenticator));
    if (setting != null) {
      CURRENT.set(setting);
      UrlConnectionCaches.watch(setting.port());
      PROPERTIES.forEach(k -> outerProperties.put(k, Optional.ofNullable(System.clearProperty(k))));
      setProperties(setting);
    }
  }

  /** Takes over the settings for a whole class, if it asks; they name a proxy if it is shared. */
  public static void forClass(ExtensionContext context, Declarations declarations) {
    ExtensionContext owner = Contexts.classes(context).get(0);
    Optional<UseAsJvmProxy> use = find(owner);
    if (use.isPresent() && Contexts.get(owner, JvmProxy.class) == null) {
      Setting setting =
          declarations
              .find(use.get().value(), "")
              .filter(Declaration::isShared)
              .map(declaration -> setting(declaration, SharedProxy.of(declaration).server()))
              .orElse(null);
      Contexts.put(owner, JvmProxy.class, new JvmProxy(setting));
    }
  }

  /** Points the settings at a test's proxy, if it asks. */
  static Optional<JvmProxy> forTest(
      ExtensionContext context, Declarations declarations, ProxyLease lease) {
    return find(context)
        .map(use -> declarations.require(use.value(), "", "@UseAsJvmProxy"))
        .map(declaration -> new JvmProxy(setting(declaration, lease.server(declaration))));
  }

  @Override
  public void close() {
    Setting setting = CURRENT.get();
    outerProperties.forEach(
        (key, value) ->
            value.ifPresentOrElse(
                v -> System.setProperty(key, v), () -> System.clearProperty(key)));
    CURRENT.set(outerSetting);
    Authenticator.setDefault(outerAuthenticator);
    ProxySelector.setDefault(outerSelector);
    if (setting != null) {
      UrlConnectionCaches.noteChallenges(setting.server());
    }
  }

  private static Optional<UseAsJvmProxy> find(ExtensionContext context) {
    return Contexts.levels(context).stream()
        .flatMap(
            c -> AnnotationSupport.findAnnotation(c.getElement(), UseAsJvmProxy.class).stream())
        .findFirst();
  }

  private static Setting setting(Declaration declaration, ProxyServer server) {
    Proxy proxy;
    try {
      proxy = server.asJavaProxy();
    } catch (RuntimeException e) {
      throw new ExtensionConfigurationException(
          "@UseAsJvmProxy cannot use the proxy of " + declaration + ": " + e.getMessage(), e);
    }
    PasswordAuthentication login = null;
    String userInfo = server.uri().getRawUserInfo();
    if (userInfo != null) {
      String[] parts = userInfo.split(":", 2);
      String password = parts.length > 1 ? Text.percentDecode(parts[1]).utf8() : "";
      login =
          new PasswordAuthentication(Text.percentDecode(parts[0]).utf8(), password.toCharArray());
    }
    String host = ((InetSocketAddress) proxy.address()).getAddress().getHostAddress();
    boolean socks4 = !server.protocols().contains(Protocol.SOCKS5);
    return new Setting(server, proxy, host, server.port(), socks4, login);
  }

  /** An empty list of exceptions is what makes the JDK use a proxy for loopback too. */
  private static void setProperties(Setting setting) {
    boolean socks = setting.proxy().type() == Proxy.Type.SOCKS;
    System.setProperty(socks ? "socksNonProxyHosts" : "http.nonProxyHosts", "");
    if (socks) {
      System.setProperty("socksProxyVersion", setting.socks4() ? "4" : "5");
    }
    for (String prefix : socks ? List.of("socksProxy") : List.of("http.proxy", "https.proxy")) {
      System.setProperty(prefix + "Host", setting.host());
      System.setProperty(prefix + "Port", Integer.toString(setting.port()));
      PasswordAuthentication login = setting.login();
      if (login != null) {
        System.setProperty(
            socks ? "java.net.socks.username" : prefix + "User", login.getUserName());
        System.setProperty(
            socks ? "java.net.socks.password" : prefix + "Password",
            new String(login.getPassword()));
      }
    }
  }

  private static final class Selector extends ProxySelector {
    private static final List<Proxy> DIRECT = List.of(Proxy.NO_PROXY);

    private final @Nullable ProxySelector outer;

    Selector(@Nullable ProxySelector outer) {
      this.outer = outer;
    }

    @Override
    public List<Proxy> select(URI uri) {
      Setting setting = CURRENT.get();
      if (setting == null) {
        return outer == null ? DIRECT : outer.select(uri);
      }
      UrlConnectionCaches.noteRequest(setting.port(), uri);
      // Sockets ask with the scheme "socket". One that a client opens to the proxy must get there.
      boolean toProxy = uri.getPort() == setting.port() && isOwnHost(setting, uri.getHost());
      boolean plainSocket = "socket".equals(uri.getScheme());
      return plainSocket && (toProxy || setting.proxy().type() == Proxy.Type.HTTP)
          ? DIRECT
          : List.of(setting.proxy());
    }

    private static boolean isOwnHost(Setting setting, @Nullable String host) {
      return "localhost".equals(host)
          || setting.host().equals(host)
          || ("[" + setting.host() + "]").equals(host);
    }

    @Override
    public void connectFailed(URI uri, SocketAddress address, IOException failure) {
      // There is no other proxy to prefer next time.
    }
  }

  private static final class Login extends Authenticator {
    private final @Nullable Authenticator outer;

    Login(@Nullable Authenticator outer) {
      this.outer = outer;
    }

    @Override
    protected @Nullable PasswordAuthentication getPasswordAuthentication() {
      Setting setting = CURRENT.get();
      // The JDK's SOCKS client calls itself a server, and names its protocol instead.
      boolean forProxy =
          getRequestorType() == RequestorType.PROXY || "SOCKS5".equals(getRequestingProtocol());
      if (setting != null && forProxy && getRequestingPort() == setting.port()) {
        PasswordAuthentication login = setting.login();
        return login == null
            ? null
            : new PasswordAuthentication(login.getUserName(), login.getPassword());
      }
      return outer == null
          ? null
          : outer.requestPasswordAuthenticationInstance(
              getRequestingHost(),
              getRequestingSite(),
              getRequestingPort(),
              getRequestingProtocol(),
              getRequestingPrompt(),
              getRequestingScheme(),
              getRequestingURL(),
              getRequestorType());
    }
  }
}
