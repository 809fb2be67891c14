package io.sockpuppet.internal.protocol.http;

import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Fault;
import io.sockpuppet.FaultHandle;
import io.sockpuppet.Fixture;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The faults here wait far longer than a read's deadline, so nothing needs a clock. */
class HeldBytesTest {
  private static final String BATCH = "batch for=10m";

  @RegisterExtension final Fixture fixture = new Fixture();

  @ParameterizedTest
  @CsvSource({
    "HTTP/1.1, Content-Length: 2||ok, ok",
    "HTTP/1.1, Transfer-Encoding: chunked||2|ok|0||, 2|ok|0||",
    "HTTP/1.1, |ok, ok",
    "HTTP/1.1, Content-Length: 9||ok, ok",
    "HTTP/1.0, Content-Length: 2||ok, ok"
  })
  void sendsABatchAtTheEndOfItsMessage(String version, String rest, String body)
      throws IOException {
    Forwarded exchange = Forwarded.send(fixture, Forwarded.GET.replace("HTTP/1.1", version), BATCH);

    exchange.origin().send("HTTP/1.1 200 OK|" + rest).halfClose();

    exchange.client().expectStatus(200).expect(body);
  }

  @ParameterizedTest
  @ValueSource(strings = {"latency for=5ms", "slice size=40", BATCH + " port=80"})
  void doesSoBehindAnotherFaultToo(String first) throws IOException {
    Forwarded exchange =
        Forwarded.send(fixture, Forwarded.POST + "Content-Length: 2||up", first, BATCH);

    exchange.origin().expect("up").send("HTTP/1.1 200 OK|Content-Length: 2||ok");

    exchange.client().expectStatus(200).expect("ok");
  }

  @Test
  void sendsAnInterimResponseBeforeThe502() throws IOException {
    Forwarded exchange = Forwarded.send(fixture, Forwarded.GET, BATCH);

    exchange.origin().send("HTTP/1.1 103 Early Hints||").halfClose();

    exchange.client().expectStatus(103).expectStatus(502);
  }

  @Test
  void holdsABatchWhileItsMessageGoesOn() throws IOException {
    Forwarded exchange = Forwarded.send(fixture, Forwarded.GET, BATCH + " direction=down");

    exchange.origin().send("HTTP/1.1 200 OK|Content-Length: 2||o");

    assertThat(
            Fixture.await(exchange.proxy(), r -> !r.connections().get(0).faults().isEmpty())
                .connections()
                .get(0)
                .bytesDown())
        .isZero();
  }

  @Test
  void slowCloseDelaysTheCloseBehindAWholeResponse() throws IOException {
    Forwarded exchange = Forwarded.send(fixture, "GET http://api.test/ HTTP/1.0||");
    FaultHandle slow = exchange.proxy().inject(Fault.parse("slow-close for=10m"));

    exchange.origin().send("HTTP/1.1 200 OK|Content-Length: 2||ok");

    exchange.client().expectStatus(200).expect("ok");
    assertThat(exchange.proxy().connections().get(0).closedFirstBy()).isEmpty();
    assertThat(slow.hits()).isOne();
    slow.remove();
    exchange.client().expectEnd();
  }

  @Test
  void slowCloseSparesAConnectionThatStays() throws IOException {
    Forwarded exchange = Forwarded.send(fixture, Forwarded.GET, "slow-close for=10m");

    exchange.origin().send("HTTP/1.1 204 No Content||").halfClose();

    exchange.client().expectStatus(204).send(Wire.CONNECT + "|").expect(Wire.ESTABLISHED);
  }
}
