package consumer;

import static io.sockpuppet.junit.ProxyAssertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.junit.WithSocksProxy;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import org.assertj.core.api.AbstractAssert;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** The assertions on the project's own AssertJ, which may be the oldest that is supported. */
@WithSocksProxy
class AssertjTest {
  private final Origin echo = Origin.echo();

  @BeforeEach
  void connect(ProxyServer proxy) throws IOException {
    proxy.route("echo.test", echo);
    try (Socket socket = new Socket(proxy.asJavaProxy())) {
      socket.connect(InetSocketAddress.createUnresolved("echo.test", 7), 30_000);
      socket.setSoTimeout(30_000);
      socket.getOutputStream().write('a');
      assertEquals('a', socket.getInputStream().read());
    }
  }

  @Test
  void assertjIsTheProjectsOwn() throws Exception {
    Path jar =
        Path.of(AbstractAssert.class.getProtectionDomain().getCodeSource().getLocation().toURI());

    assertEquals(
        "assertj-core-" + System.getProperty("expected.assertj") + ".jar",
        jar.getFileName().toString());
  }

  @Test
  void whatHoldsPasses(ProxyServer proxy) {
    assertThat(proxy).as("proxy").hasHandshake(handshake -> handshake.hasTarget("echo.test", 7));
    assertThat(proxy).hasNoHandshake(handshake -> handshake.hasTarget("other.test", 7));
    assertThat(proxy).singleConnection().as("tunnel").hasPayloadUp("a");
    assertThat(echo).as("origin").hasVisitCount(1).wasReachedOnlyThrough(proxy);
  }

  @Test
  void whatDoesNotHoldFailsWithItsDescriptionAndEvidence(ProxyServer proxy) {
    Duration now = Duration.ZERO;

    assertFails(() -> assertThat(proxy).as("100%% %s", "mine").hasNoConnections());
    assertFails(() -> assertThat(proxy).as("100% mine").singleHandshake().hasTarget("%s.test", 7));
    assertFails(() -> assertThat(proxy).within(now).connection(0).as("100% mine").hasBytesUp(2));
    assertFails(() -> assertThat(proxy).within(now).as("100% mine").datagram(0));
    assertFails(() -> assertThat(echo).as("100% mine").wasNotReached());
  }

  private static void assertFails(Executable assertion) {
    String message = assertThrows(AssertionError.class, assertion).getMessage();

    assertTrue(message.startsWith("[100% mine] ") && message.contains("connection"), message);
  }
}
