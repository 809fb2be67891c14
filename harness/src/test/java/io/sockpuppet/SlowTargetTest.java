package io.sockpuppet;

import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Connects that are not over when the call returns, as on a real network. Linux queues one
 * connection more than a listener's backlog, and then drops each SYN until there is room.
 */
@EnabledOnOs(OS.LINUX)
class SlowTargetTest {
  private static final int QUEUED = 2;

  @RegisterExtension final Fixture fixture = new Fixture();

  private ServerSocket target;

  @BeforeEach
  void fillTheTargetsQueue() throws IOException {
    target = fixture.keep(new ServerSocket(0, QUEUED - 1, InetAddress.getByName("127.0.0.1")));
    target.setSoTimeout((int) RawClient.DEADLINE.toMillis());
    for (int i = 0; i < QUEUED; i++) {
      fixture.keep(RawClient.to(target.getLocalSocketAddress()));
    }
  }

  @Test
  void repliesOnlyOnceTheTargetHasAnswered() throws IOException {
    ProxyServer proxy = start("60s");
    RawClient client = fixture.greeted(proxy).send(Fixture.CONNECT_ECHO);
    Fixture.await(proxy, recording -> recording.handshakes().get(0).target().isPresent());
    assertThat(Fixture.only(proxy).outcome()).isEmpty();

    for (int i = 0; i < QUEUED; i++) {
      target.accept().close();
    }

    Fixture.granted(client).sendText("up");
    Socket accepted = fixture.keep(target.accept());
    new RawClient(accepted).expectText("up").sendText("down");
    client.expectText("down");
  }

  @Test
  void givesUpAfterTheConnectTime() throws IOException {
    fixture
        .greeted(start("50ms"))
        .send(Fixture.CONNECT_ECHO)
        .expect("05 06 00 01 00000000 0000")
        .expectEnd();
  }

  private ProxyServer start(String connectTime) {
    return fixture
        .start("socks5://?connect-time=" + connectTime)
        .route("echo.test", (InetSocketAddress) target.getLocalSocketAddress());
  }
}
