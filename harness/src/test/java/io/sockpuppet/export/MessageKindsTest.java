package io.sockpuppet.export;

import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Fixture;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.internal.record.Snapshots;
import io.sockpuppet.recording.Connection;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class MessageKindsTest {
  @RegisterExtension final Fixture fixture = new Fixture();

  @Test
  void namesEachMessageOfASocksHandshakeAndItsEndings() throws IOException {
    ProxyServer proxy = fixture.start("socks5://alice:s3cret@", "ttl-expired");

    fixture
        .client(proxy)
        .send("05 01 02")
        .expect("05 02")
        .send("01 05 'alice' 06 's3cret'")
        .expect("01 00")
        .send(Fixture.CONNECT_ECHO)
        .expect("05 06 00 01 00 00 00 00 00 00")
        .expectEnd()
        .reset();

    assertThat(kinds(Fixture.closed(proxy)))
        .containsExactly(
            "BYTES greeting",
            "BYTES method",
            "BYTES credentials",
            "BYTES authenticated",
            "BYTES CONNECT",
            "BYTES TTL expired",
            "CLOSE ",
            "RESET ");
    assertThat(Traffic.of(proxy.recording()).html())
        .contains("<span>TTL expired</span>", "<span>close</span>", "<span>reset</span>");
  }

  @Test
  void namesAnHttpHeadByItsMethodOrStatus() throws IOException {
    ProxyServer proxy = fixture.start("http://", "not-allowed");

    fixture.client(proxy).sendText("CONNECT a.test:1 HTTP/1.0\n\n").halfClose().readToEnd();

    assertThat(kinds(Fixture.closed(proxy)))
        .containsSubsequence("HTTP_HEAD CONNECT", "NOTE ", "HTTP_HEAD 403");
  }

  @Test
  void doesNotTakeOtherBytesThatEndInABlankLineForHttp() throws IOException {
    ProxyServer proxy = fixture.start("socks5://");

    fixture.client(proxy).send("05 08 00 03 04 05 0d 0a 0d 0a").expect("05 00");

    assertThat(proxy.recording().transcript()).contains("05 08 00 03 04 05 0d 0a 0d 0a");
  }

  @Test
  void doesNotNameWhatAFaultSendsAfterTheAnswerThatItReplaces() throws IOException {
    ProxyServer proxy = fixture.start("socks5://", "raw hex=090909 at=method");

    fixture.client(proxy).send("05 01 00").expect("09 09 09");

    assertThat(Traffic.of(proxy.recording()).html())
        .contains("<span>3 bytes</span>")
        .doesNotContain("<span>method</span>");
  }

  private static List<String> kinds(Connection connection) {
    return connection.messages().stream()
        .map(Snapshots.OfMessage.class::cast)
        .map(message -> message.kind() + " " + message.label())
        .toList();
  }
}
