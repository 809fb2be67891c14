package io.sockpuppet.examples.interop;

import static io.sockpuppet.junit.ProxyAssertions.assertThat;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.sockpuppet.AddressType;
import io.sockpuppet.Command;
import io.sockpuppet.Fault;
import io.sockpuppet.Origin;
import io.sockpuppet.Outcome;
import io.sockpuppet.Protocol;
import io.sockpuppet.ProxyServer;
import java.io.IOException;
import java.net.Authenticator;
import java.net.InetSocketAddress;
import java.net.PasswordAuthentication;
import java.util.List;
import java.util.stream.Stream;
import okhttp3.tls.HandshakeCertificates;
import okhttp3.tls.HeldCertificate;
import org.assertj.core.util.Throwables;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Each client succeeds, and reports each refusal that its protocol can carry, in its own words. */
@Isolated("the JDK takes SOCKS credentials from the JVM's one default authenticator")
class JavaClientsTest {
  /** A row of the refusal table, with the words of the JDK's and of Netty's SOCKS5 clients. */
  record Refusal(
      String fault, Outcome outcome, int socks5, int socks4, int http, String jdk, String netty) {
    @Override
    public String toString() {
      return fault;
    }
  }

  private static final int NONE = -1;
  private static final List<Refusal> REFUSALS =
      List.of(
          new Refusal(
              "auth-failure",
              Outcome.AUTH_FAILURE,
              NONE,
              93,
              407,
              "authentication failed",
              "authStatus: UNKNOWN\\(1\\)"),
          new Refusal(
              "no-acceptable-method",
              Outcome.NO_ACCEPTABLE_METHOD,
              NONE,
              NONE,
              NONE,
              "No acceptable methods",
              "UNACCEPTED"),
          new Refusal(
              "general-failure",
              Outcome.GENERAL_FAILURE,
              1,
              91,
              500,
              "general failure",
              "status: FAILURE"),
          new Refusal(
              "not-allowed",
              Outcome.NOT_ALLOWED,
              2,
              91,
              403,
              "not allowed by ruleset",
              "FORBIDDEN"),
          new Refusal(
              "network-unreachable",
              Outcome.NETWORK_UNREACHABLE,
              3,
              91,
              502,
              "Network unreachable",
              "NETWORK_UNREACHABLE"),
          new Refusal(
              "host-unreachable",
              Outcome.HOST_UNREACHABLE,
              4,
              91,
              502,
              "Host unreachable",
              "HOST_UNREACHABLE"),
          new Refusal(
              "refused", Outcome.REFUSED, 5, 91, 502, "Connection refused", "CONNECTION_REFUSED"),
          new Refusal("ttl-expired", Outcome.TTL_EXPIRED, 6, 91, 504, "TTL expired", "TTL_EXPIRED"),
          new Refusal(
              "command-not-supported",
              Outcome.COMMAND_NOT_SUPPORTED,
              7,
              91,
              501,
              "Command not supported",
              "COMMAND_UNSUPPORTED"),
          new Refusal(
              "address-not-supported",
              Outcome.ADDRESS_NOT_SUPPORTED,
              8,
              91,
              501,
              "address type not supported",
              "ADDRESS_UNSUPPORTED"));

  private static HandshakeCertificates trust;
  private static HttpsServer site;
  private static Authenticator before;

  @BeforeAll
  static void startTheSite() throws IOException {
    HeldCertificate certificate =
        new HeldCertificate.Builder().addSubjectAlternativeName("weather.test").build();
    trust =
        new HandshakeCertificates.Builder()
            .heldCertificate(certificate)
            .addTrustedCertificate(certificate.certificate())
            .build();
    site = HttpsServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    site.setHttpsConfigurator(new HttpsConfigurator(trust.sslContext()));
    site.createContext(
        "/",
        exchange -> {
          exchange.sendResponseHeaders(200, 5);
          exchange.getResponseBody().write("sunny".getBytes(UTF_8));
          exchange.close();
        });
    site.start();
    before = Authenticator.getDefault();
    Authenticator.setDefault(
        new Authenticator() {
          @Override
          protected PasswordAuthentication getPasswordAuthentication() {
            return new PasswordAuthentication("alice", "secret".toCharArray());
          }
        });
  }

  @AfterAll
  static void stopTheSite() {
    Authenticator.setDefault(before);
    site.stop(0);
  }

  @ParameterizedTest
  @EnumSource
  void succeedsAndIsRecorded(JavaClient client) throws Exception {
    try (ProxyServer proxy = start(client)) {
      assertThat(client.fetch.through(proxy, trust)).isEqualTo("sunny");

      assertThat(proxy)
          .lastHandshake()
          .hasProtocol(client.protocol)
          .hasUsername("alice")
          .hasCommand(Command.CONNECT)
          .hasTarget("weather.test", client.port)
          .hasAddressType(AddressType.DOMAIN)
          .hasOutcome(Outcome.SUCCEEDED);
      assertThat(proxy).hasNoProtocolViolations().hasNoFindings();
    }
  }

  static Stream<Arguments> refusals() {
    return Stream.of(JavaClient.values())
        .flatMap(
            client ->
                REFUSALS.stream()
                    .filter(refusal -> client.protocol == Protocol.SOCKS5 || refusal.http != NONE)
                    .map(refusal -> arguments(client, refusal)));
  }

  @ParameterizedTest
  @MethodSource("refusals")
  void reportsTheRefusal(JavaClient client, Refusal refusal) {
    try (ProxyServer proxy = start(client)) {
      proxy.inject(Fault.parse(refusal.fault));

      assertThatThrownBy(() -> client.fetch.through(proxy, trust))
          .satisfies(
              thrown ->
                  assertThat(Throwables.getStackTrace(thrown))
                      .containsPattern(words(client, refusal)));

      assertThat(proxy).lastHandshake().hasProtocol(client.protocol).hasOutcome(refusal.outcome);
      assertThat(proxy).hasNoFindings();
      int code =
          client.protocol == Protocol.HTTP
              ? refusal.http
              : client.protocol == Protocol.SOCKS4 ? refusal.socks4 : refusal.socks5;
      if (code != NONE) {
        assertThat(proxy).lastHandshake().hasTarget("weather.test", client.port).hasReply(code);
      }
    }
  }

  /** A regular expression for what the client says. */
  private static String words(JavaClient client, Refusal refusal) {
    boolean rejected = refusal.http == 407;
    return switch (client) {
      case JDK_SOCKET_SOCKS5, OKHTTP_SOCKS5, APACHE_SOCKS5 -> refusal.jdk;
      case NETTY_SOCKS5 -> refusal.netty;
      case NETTY_SOCKS4 -> rejected ? "IDENTD_AUTH_FAILURE" : "REJECTED_OR_FAILED";
      case NETTY_HTTP -> "status: " + refusal.http;
      case JDK_SOCKET_HTTP -> "HTTP/1.1 " + refusal.http;
      // As it gives up on its credentials, JDK 25's client trips over a null field of its own.
      case JDK_HTTP_CLIENT ->
          rejected
              ? "too many authentication attempts|exch.exchImpl. is null"
              : "Tunnel failed, got: " + refusal.http;
      case OKHTTP_HTTP ->
          rejected ? "Failed to authenticate with proxy" : "for CONNECT: " + refusal.http;
      case APACHE_HTTP -> "status " + refusal.http;
    };
  }

  private static ProxyServer start(JavaClient client) {
    return ProxyServer.builder(client.protocol.name() + "://")
        .user("alice", "secret")
        .route("weather.test:7", Origin.echo())
        .route("weather.test:443", site.getAddress())
        .start();
  }
}
