package io.sockpuppet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.sockpuppet.internal.routing.Destination;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Neither an error nor its causes repeat a secret. */
class SecretsInErrorsTest {
  @RegisterExtension final Fixture fixture = new Fixture();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      fault | http-reply status=200 header="Set-Cookie: MARK" time=1 | key "time"
      fault | http-reply status=200 HEADER="Set-Cookie: MARK         | not closed
      fault | http-reply status=200 headers="Set-Cookie: MARK"       | key "headers"
      fault | http-reply status=200 header=Set-Cookie: MARK          | double quotes
      fault | http-reply status=200 header="Set-Cookie MARK"         | a colon
      route | origin http header="Set-Cookie: MARK" x=1              | key "x"
      route | origin http header="Set-Cookie MARK"                   | no colon
      route | origin http header="Set-Cookie: MARK€"                 | Latin-1
      route | socks5://127.0.0.1:1:bob:MARK                          | via
      route | via socks5://127.0.0.1:1:bob:MARK                      | user:password@host:port
      route | 127.0.0.1:1:bob:MARK                                   | via
      route | via ss://MARK:aes-256-gcm@127.0.0.1:1                  | before the password
      uri   | http://alice:MARK                                      | user:password@host:port
      uri   | http://alice:x/MARK                                    | user:password@host:port
      uri   | ss://MARK:aes-256-gcm@                                 | before the password
      uri   | ss://none:x@?plugin=shadow-tls;passwd=MARK             | shadow-tls
      """)
  void namesAMistakeWithoutTheSecret(String kind, String text, String message) {
    Throwable error =
        catchThrowable(
            () -> {
              switch (kind) {
                case "fault" -> Fault.parse(text);
                case "route" -> Route.parse(text);
                default -> fixture.start(text);
              }
            });

    assertThat(error).isInstanceOf(IllegalArgumentException.class).hasMessageContaining(message);
    StringWriter trace = new StringWriter();
    error.printStackTrace(new PrintWriter(trace));
    assertThat(trace.toString()).doesNotContainIgnoringCase("MARK");
  }

  @Test
  void masksHandlesOriginsAndRoutesButNotTheirTextForms() {
    String header = " status=200 header=\"Set-Cookie: MARK\"";
    FaultHandle handle = fixture.start("http://").inject(Fault.parse("http-reply" + header));
    Origin origin = fixture.keep(Origin.parse("http" + header));
    Route route = Route.to(origin);

    assertThat(handle).hasToString("http-reply status=200 header=\"Set-Cookie: ******\"");
    assertThat(route).hasToString("origin http status=200 header=\"Set-Cookie: ******\"");
    assertThat(origin).hasToString("http status=200 header=\"Set-Cookie: ******\"");
    assertThat(handle.fault()).hasToString("http-reply" + header);
    assertThat(Destination.of(route).text()).isEqualTo("origin http" + header);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      ''                        | GET / HTTP/1.1~   | GET /x HTTP/1.1~Cookie: MARK~~    | GET /x
      GET / HTTP/1.1~           | Host: a~          | X-Mine: MARK1234~~                | X-Mine
      'GET / HTTP/1.1~Cookie: ' | MARK1~            | MARK2~~                           | offset 4
      ''                        | 'Cookie: MARK~'   | ''                                | Cookie
      """)
  void masksWhatAScriptQuotes(String before, String expected, String sent, String message)
      throws Exception {
    CompletableFuture<Throwable> error = new CompletableFuture<>();
    Origin script =
        Origin.script(
            tunnel ->
                error.complete(
                    catchThrowable(() -> tunnel.expect(lines(before)).expect(lines(expected)))));

    send(script, lines(before + sent));

    assertThat(error.get(60, TimeUnit.SECONDS))
        .hasMessageContaining(message)
        .hasMessageNotContaining("MARK");
  }

  private void send(Origin origin, String text) throws IOException {
    fixture.tunnel(fixture.start("socks5://").route("*", origin)).sendText(text).halfClose();
  }

  private static String lines(String text) {
    return text.replace("~", "\r\n");
  }
}
