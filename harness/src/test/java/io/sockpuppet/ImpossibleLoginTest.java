package io.sockpuppet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ImpossibleLoginTest {
  @RegisterExtension final Fixture fixture = new Fixture();

  @ParameterizedTest
  @CsvSource({
    "http://a%3Ab:hunter2@, first colon",
    "https://a%3Ab:hunter2@?http-auth=basic, first colon",
    "socks4://a%00b:hunter2@, first NUL",
    "socks4://:hunter2@, must not be empty",
    "socks5://long:hunter2@, 255 bytes",
    "socks5://a:longhunter2@, 255 bytes"
  })
  void refusesAUserWhomNoOfferedSchemeCanCarry(String uri, String reason) {
    assertThatThrownBy(() -> fixture.start(uri.replace("long", "%C3%A9".repeat(128))))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(reason)
        .hasMessageContaining("could never log in")
        .hasMessageNotContaining("hunter2");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http://a%3Ab:c@?http-auth=basic,digest",
        "http://a%3Ab:c@?http-auth=ntlm,basic",
        "http://a:b%3Ac@",
        "http+socks4://a%00b:c@",
        "socks://a%00b:c@"
      })
  void takesOneWhoHasAWayIn(String uri) {
    assertThat(fixture.start(uri).port()).isPositive();
  }

  @Test
  void letsANameWithAColonInBySocks() throws IOException {
    fixture
        .client(fixture.start("http+socks://a%3Ab:c@"))
        .send("05 01 02")
        .expect("05 02")
        .send("01 03 'a:b' 01 'c'")
        .expect("01 00");
  }
}
