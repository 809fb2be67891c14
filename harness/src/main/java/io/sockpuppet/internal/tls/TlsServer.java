package io.sockpuppet.internal.tls;

import io.netty.channel.ChannelHandler;
import io.sockpuppet.Bytes;
import io.sockpuppet.internal.text.Text;
import io.sockpuppet.tls.Identity;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.function.Function;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/** The server's side of TLS, for any number of connections. */
public final class TlsServer {
  /** Whether clients are asked for a certificate. */
  public enum ClientAuth {
    NONE,
    OPTIONAL,
    REQUIRED
  }

  /**
   * What a server asks of clients.
   *
   * @param alpn the protocols on offer, most preferred first
   * @param strictAlpn whether a client that offers only others is refused, as RFC 7301 has it
   * @param versions empty for all that the JVM enables
   */
  public record Terms(
      List<String> alpn,
      boolean strictAlpn,
      List<String> versions,
      ClientAuth clientAuth,
      List<X509Certificate> clientRoots) {}

  private final Identity identity;
  private final SSLContext context;
  private final Terms terms;

  /** A server that takes any client. */
  public TlsServer(Identity identity, List<String> alpn) {
    this(identity, new Terms(alpn, false, List.of(), ClientAuth.NONE, List.of()));
  }

  public TlsServer(Identity identity, Terms terms) {
    this.identity = identity;
    this.context =
        Contexts.of(
            identity,
            terms.clientAuth == ClientAuth.NONE ? null : Contexts.trusting(terms.clientRoots));
    this.terms = terms;
  }

  /** The codec for one connection. */
  public ChannelHandler handler(TlsCodec.Observer observer) {
    Function<List<String>, @Nullable String> alpn = offered -> chooseAlpn(offered, observer);
    return new TlsCodec(
        serverName -> {
          if (!serverName.isEmpty()) {
            observer.detail("tls.sni", Text.escape(serverName.utf8()));
          }
          return suitsTheJdk(serverName) ? new JdkTls(engine(alpn)) : fallback(alpn);
        },
        observer);
  }

  /** It takes no underscore, trailing dot or IPv6 address, although clients send them. */
  private static boolean suitsTheJdk(Bytes serverName) {
    try {
      return serverName.isEmpty()
          || !new SNIHostName(serverName.toByteArray()).getAsciiName().isEmpty();
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  private TlsLayer fallback(Function<List<String>, @Nullable String> alpn) {
    return new BouncyCastleTls(new BouncyCastleServer(identity, terms, alpn));
  }

  private SSLEngine engine(Function<List<String>, @Nullable String> alpn) {
    SSLEngine engine = context.createSSLEngine();
    engine.setUseClientMode(false);
    SSLParameters parameters = engine.getSSLParameters();
    if (terms.clientAuth == ClientAuth.REQUIRED) {
      parameters.setNeedClientAuth(true);
    } else {
      parameters.setWantClientAuth(terms.clientAuth == ClientAuth.OPTIONAL);
    }
    if (!terms.versions.isEmpty()) {
      parameters.setProtocols(terms.versions.toArray(new String[0]));
    }
    // Without a matcher, the JDK would not acknowledge the name.
    parameters.setSNIMatchers(List.of(SNIHostName.createSNIMatcher(".*")));
    engine.setSSLParameters(parameters);
    engine.setHandshakeApplicationProtocolSelector((unused, offered) -> alpn.apply(offered));
    return engine;
  }

  /** As the JDK has it, null means an alert, and the empty string means no protocol. */
  private @Nullable String chooseAlpn(List<String> offered, TlsCodec.Observer observer) {
    observer.detail("tls.alpn-offered", String.join(",", offered));
    return terms.alpn.stream()
        .filter(offered::contains)
        .findFirst()
        .orElse(terms.strictAlpn ? null : "");
  }
}
