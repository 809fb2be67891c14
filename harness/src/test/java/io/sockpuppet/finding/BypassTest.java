package io.sockpuppet.finding;

import static io.sockpuppet.finding.Trial.kinds;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Fixture;
import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.Route;
import io.sockpuppet.export.Traffic;
import io.sockpuppet.recording.Finding;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BypassTest {
  @RegisterExtension final Fixture fixture = new Fixture();
  private final Origin origin = Origin.http(204, "");
  private ProxyServer proxy;

  @BeforeEach
  void start() {
    fixture.keep(origin);
    proxy = fixture.start("socks5://");
  }

  private void goDirect() throws IOException {
    fixture.keep(RawClient.to(origin.address())).sendText(Trial.get("a.test")).readHead();
  }

  @Test
  void aDirectVisitIsAFindingWithItsEvidence() throws IOException {
    proxy.route("a.test", origin);
    goDirect();

    Finding finding = proxy.findings().get(0);
    assertThat(finding.kind()).isEqualTo(Finding.Kind.BYPASS);
    assertThat(finding.connection()).isEmpty();
    assertThat(finding.visit().orElseThrow().isDirect()).isTrue();
    assertThat(finding.transcript()).contains("direct: GET /");
    assertThat(Traffic.of(proxy).html()).contains("Findings", "went around the proxy");
  }

  @ParameterizedTest
  @ValueSource(strings = {"127.0.0.1", "localhost"})
  void anOriginThatIsRoutedByItsAddressCounts(String host) throws IOException {
    proxy.route("a.test", Route.parse(host + ":" + origin.address().getPort()));
    goDirect();
    kinds(proxy).containsExactly("bypass");
  }

  @Test
  void soDoesOneWithoutARouteOnceAClientHasReachedItThroughTheProxy() throws IOException {
    goDirect();
    kinds(proxy).isEmpty();

    Trial.tunnel(fixture, proxy, "127.0.0.1", origin.address().getPort())
        .sendText(Trial.get("a.test"))
        .readHead();
    kinds(proxy).containsExactly("bypass");
  }

  @Test
  void itIsRememberedWhenTheOriginAndTheProxyHaveClosed() throws IOException {
    proxy.route("a.test", origin.address());
    goDirect();
    origin.close();
    proxy.close();
    kinds(proxy).containsExactly("bypass");
  }

  @Test
  void aVisitThroughAnotherProxyIsNone() throws IOException {
    proxy.route("a.test", origin);
    ProxyServer other = fixture.start(ProxyServer.socks().route("b.test", origin));
    Trial.tunnel(fixture, proxy, "a.test", 80).sendText(Trial.get("a.test")).readHead();
    Trial.tunnel(fixture, other, "b.test", 80).sendText(Trial.get("b.test")).readHead();

    kinds(proxy).isEmpty();
    kinds(other).isEmpty();
  }

  @Test
  void aVisitBeforeTheProxyStartedOrWasResetIsNone() throws IOException {
    goDirect();
    ProxyServer later = fixture.start(ProxyServer.socks().route("a.test", origin.address()));
    kinds(later).isEmpty();

    goDirect();
    kinds(later).containsExactly("bypass");

    later.reset();
    kinds(later).isEmpty();
  }
}
