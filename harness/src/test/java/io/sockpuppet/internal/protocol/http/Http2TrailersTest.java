package io.sockpuppet.internal.protocol.http;

import static io.sockpuppet.Fixture.only;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Fault;
import io.sockpuppet.Fixture;
import io.sockpuppet.ProxyServer;
import java.io.IOException;
import java.net.ServerSocket;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class Http2TrailersTest {
  private static final String POST = ":method,POST,:scheme,http,:authority,api.test,:path,/";
  private static final String PASSED_ON = "POST / HTTP/1.1|Host: api.test|";
  private static final String END_OF_HEAD = "Via: 2 sockpuppet|Connection: close||";

  @RegisterExtension final Fixture fixture = new Fixture();

  private ProxyServer proxy;
  private ServerSocket server;
  private Frames client;

  @BeforeEach
  void start() throws IOException {
    proxy = fixture.start("http://?http2");
    server = Wire.origin(fixture, proxy);
    client = new Frames(fixture.client(proxy));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {"''; ''", ",content-length,3,trailer,sum; trailer: sum|"})
  void passesOnThoseOfARequest(String fields, String headers) throws IOException {
    post(fields).headers(1, true, "sum", "1", "x", "y");

    Wire.accept(fixture, server)
        .expect(PASSED_ON + headers + "transfer-encoding: chunked|" + END_OF_HEAD)
        .expect("3|abc|0|sum: 1|x: y||");
    assertThat(only(proxy).violations()).isEmpty();
  }

  @Test
  void saysSoIfALengthLeavesNoPlaceForThem() throws IOException {
    post(",content-length,3").headers(1, true, "sum", "1");

    Wire.accept(fixture, server).expect(PASSED_ON + "content-length: 3|" + END_OF_HEAD + "abc");
    assertThat(proxy.recording().transcript()).contains("drops the trailers");
    assertThat(only(proxy).violations()).isEmpty();
  }

  @Test
  void passesOnThoseOfAResponse() throws IOException {
    post("").data(1, "", true);

    Wire.accept(fixture, server)
        .send("HTTP/1.1 200 OK|Transfer-Encoding: chunked||1|z|0|Sum: 2|Keep-Alive: 1||");

    client.expect("1 HEADERS :status=200 via=1.1 sockpuppet", "1 DATA z", "1 HEADERS sum=2");
    client.tunnel(3);
  }

  @ParameterizedTest
  @CsvSource({":path, /, has no place", "Sum, 1, lower case", "sum, '1\r\nb: 2', line break"})
  void resetsAndRecordsMalformedOnes(String name, String value, String violation)
      throws IOException {
    post("").headers(1, true, name, value).expect("1 RST_STREAM 1");

    assertThat(only(proxy).violations()).singleElement().asString().contains(violation);
  }

  @Test
  void recordsAHeaderBlockInATunnel() throws IOException {
    client.tunnel(1).headers(1, true, "sum", "1").expect("1 RST_STREAM 1");

    assertThat(only(proxy).violations()).singleElement().asString().contains("only DATA");
  }

  @Test
  void recordsABodyThatIsLongerThanItsLength() throws IOException {
    post(",content-length,2").expect("1 RST_STREAM 1");

    assertThat(only(proxy).violations()).singleElement().asString().contains("content-length");
  }

  @Test
  void findsNoFaultWithABodyThatCrossesItsRefusal() throws IOException {
    proxy.inject(Fault.parse("not-allowed times=1"));

    assertThat(post("").next()).startsWith("1 HEADERS :status=403");
    client.expect("1 DATA END", "1 RST_STREAM 0").data(1, "d", false).headers(1, true, "sum", "1");
    client.connect(3, "echo.test:7");

    assertThat(Fixture.await(proxy, r -> r.handshakes().size() > 1).handshakes())
        .allMatch(each -> each.violations().isEmpty() && each.problem().isEmpty());
  }

  @Test
  void asksTheOriginForItsOwnOptions() throws IOException {
    client.headers(1, true, POST.replace("POST", "OPTIONS").replace("/", "*").split(","));

    Wire.accept(fixture, server).expect("OPTIONS * HTTP/1.1|Host: api.test|" + END_OF_HEAD);
  }

  private Frames post(String moreFields) throws IOException {
    return client.headers(1, false, (POST + moreFields).split(",")).data(1, "abc", false);
  }
}
