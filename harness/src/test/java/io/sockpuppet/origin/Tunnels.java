package io.sockpuppet.origin;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sockpuppet.Fixture;
import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.testing.Program;
import io.sockpuppet.testing.Programs;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.SNIServerName;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;

/** Opens raw SOCKS5 tunnels to origins. */
final class Tunnels {
  private Tunnels() {}

  /**
   * A proxy that routes site.test to the origin, and that the fixture does not check for errors.
   */
  static ProxyServer unchecked(Fixture fixture, Origin origin) {
    return fixture.keep(ProxyServer.socks().route("site.test", origin).start());
  }

  static ProxyServer proxy(Fixture fixture, Origin origin) {
    return fixture.start(ProxyServer.socks().route("site.test", origin));
  }

  /** Runs curl through a SOCKS5 proxy, with no settings of the machine's. */
  static Program.Result curl(ProxyServer proxy, String url, List<String> arguments) {
    List<String> command = new ArrayList<>(List.of(Programs.require("curl", "curl"), "-q", "-sS"));
    command.addAll(List.of("--noproxy", "", "-x", "socks5h://127.0.0.1:" + proxy.port(), url));
    command.addAll(arguments);
    return Program.run(command);
  }

  /** Does a TLS handshake with any bytes for a server name, and checks no name. */
  static RawClient secure(
      Fixture fixture, RawClient plain, SSLContext context, String name, String version)
      throws IOException {
    SSLSocket socket =
        (SSLSocket) context.getSocketFactory().createSocket(plain.socket(), null, 443, true);
    SSLParameters parameters = socket.getSSLParameters();
    parameters.setServerNames(List.of(new SNIServerName(0, name.getBytes(UTF_8)) {}));
    parameters.setProtocols(new String[] {version});
    socket.setSSLParameters(parameters);
    socket.startHandshake();
    return fixture.keep(new RawClient(socket));
  }

  static RawClient open(Fixture fixture, ProxyServer proxy) throws IOException {
    return Fixture.granted(fixture.greeted(proxy).send("05 01 00 03 09 'site.test' 00 50"));
  }

  static RawClient open(Fixture fixture, Origin origin) throws IOException {
    return open(fixture, proxy(fixture, origin));
  }
}
