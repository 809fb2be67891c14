package io.sockpuppet.finding;

import static io.sockpuppet.finding.Trial.kinds;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Bytes;
import io.sockpuppet.Fault;
import io.sockpuppet.FaultHandle;
import io.sockpuppet.Fixture;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.recording.Connection;
import io.sockpuppet.recording.Message;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Bytes that a client sends ahead are always on record, once, and are no finding. */
class EarlyBytesTest {
  @RegisterExtension final Fixture fixture = new Fixture();

  @Test
  void theyAreOnRecordWhileTheProxyStallsAndArePayloadAfterwards() throws IOException {
    ProxyServer proxy = fixture.start("http://");
    FaultHandle stall = proxy.inject(Fault.parse("stall"));
    String head = Trial.connect("echo.test:7", "");
    RawClient client = fixture.client(proxy).sendText(head);
    Fixture.await(proxy, recording -> recording.transcript().contains("stalls"));
    client.sendText("hunter").sendText("2!!");

    Connection stalled = proxy.connections().get(0);
    assertThat(stalled.messages()).map(Message::bytes).contains(Bytes.ofUtf8("hunter2!!"));
    assertThat(stalled.transcript()).contains("9 early bytes").doesNotContain("hunter", "68 75");

    stall.release();
    client.readHead();
    client.expectText("hunter2!!");
    Connection served = proxy.connections().get(0);
    assertThat(served.payloadUp().kept().utf8()).isEqualTo("hunter2!!");
    assertThat(served.messages()).map(Message::bytes).doesNotContain(Bytes.ofUtf8("hunter2!!"));
    assertThat(served.handshakes().get(0).clientBytes().utf8()).isEqualTo(head);
    assertThat(served.transcript()).contains("sent 9 early bytes before it had the answer");
    kinds(proxy).isEmpty();
  }

  @Test
  void theyAreOnRecordWithoutAFault() throws IOException {
    ProxyServer proxy = fixture.start("socks5://");
    Fixture.granted(fixture.greeted(proxy).send(Fixture.CONNECT_ECHO + " 'ping'"));

    assertThat(Fixture.only(proxy).details()).containsEntry("early-bytes", "4");
    assertThat(proxy.recording().transcript()).contains("sent 4 early bytes");
  }

  @Test
  void bytesThatAStalledAcceptHasNotReadAreOnRecord() throws IOException {
    ProxyServer proxy = fixture.start("socks5://", "stall at=accept");
    fixture.client(proxy).send("05 01 00");

    assertThat(proxy.connections().get(0).messages())
        .map(Message::bytes)
        .contains(Bytes.ofHex("05 01 00"));
  }
}
