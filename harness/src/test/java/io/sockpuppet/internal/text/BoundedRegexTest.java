package io.sockpuppet.internal.text;

import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Fault;
import io.sockpuppet.Fixture;
import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BoundedRegexTest {
  private static final String HARD = "~(.*a){20}\\.test";
  private static final String NAME = "a".repeat(60);
  private static final String CONNECT = "05 01 00 03 3c '" + NAME + "' 0007";

  @RegisterExtension final Fixture fixture = new Fixture();

  @Test
  void refusesATargetOnWhichARouteGivesUpAndServesTheNext() throws IOException {
    ProxyServer proxy = fixture.start("socks5://");
    proxy.route("*", Origin.echo()).route(HARD, Origin.echo());

    fixture.greeted(proxy).send(CONNECT).expect("05 01");

    assertThat(Fixture.only(proxy).reason().orElseThrow())
        .contains("gave up matching", HARD, "10,000,000 steps");
    fixture.tunnel(proxy).send("'ping'").expect("'ping'");
  }

  @ParameterizedTest
  @ValueSource(strings = {"refused", "cut after=0"})
  void recordsOneErrorForAFaultWhoseSelectorGivesUp(String fault) throws IOException {
    try (ProxyServer proxy = ProxyServer.start("socks5://")) {
      proxy.route("*", Origin.echo()).inject(Fault.parse(fault + " host=" + HARD));

      Fixture.granted(fixture.greeted(proxy).send(CONNECT)).send("'a'").expect("'a'");
      Fixture.granted(fixture.greeted(proxy).send(CONNECT)).send("'b'").expect("'b'");

      assertThat(proxy.recording().errors())
          .singleElement()
          .asString()
          .contains(fault, "was not applied: gave up matching");
    }
  }

  @Test
  void givesUpOnBacktrackingThatReadsNothingAndOnDeepRecursion() {
    assertThat(new BoundedRegex("a" + "(b*|c*)".repeat(60) + "d").match("a"))
        .isEqualTo(Match.UNDECIDED);
    assertThat(new BoundedRegex("(a|bc)*").match("a".repeat(1_000_000))).isEqualTo(Match.UNDECIDED);
  }

  @Test
  void decidesThreeWildcardsOnTheLongestName() {
    assertThat(new BoundedRegex(".*.*.*\\.test").match("a".repeat(255))).isEqualTo(Match.NO);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "(?!db)(\\w+)\\.(TEST|x)",
        "(a)\\1(?<=(a|b)a)\\.test",
        "(?<n>a)\\k<n>(?-i)\\.test",
        "(?i:A+)[)(]?.test",
        "([])]|[^])][a&&[^)]])*",
        "(\\Q)\\E|\\)|\\c))",
        "(?x) (a +) # [ )\n .test",
        "(a|)+(?>a*)()\\.test$",
        "[)]"
      })
  void matchesWhatTheJdkDoes(String regex) {
    for (String name : List.of("aa.test", "db.test", ")", "=", "?", "]", "i", "aa", "")) {
      assertThat(new BoundedRegex(regex).match(name))
          .as(name)
          .isEqualTo(
              Match.of(Pattern.compile(regex, Pattern.CASE_INSENSITIVE).matcher(name).matches()));
    }
  }
}
