package io.sockpuppet.knock;

import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.ProxyServer;
import io.sockpuppet.testing.Jars;
import org.junit.jupiter.api.Test;

/** The same tests, with this module's shaded jar beside the harness's. */
class PackagedKnockIT extends KnockTest {
  @Test
  void runsFromJarsWithNoNettyButTheRelocatedOne() throws Exception {
    assertThat(getClass().getResource("/io/netty/channel/Channel.class")).isNull();
    assertThat(Jars.of(KnockSource.class)).isRegularFile();
    assertThat(Jars.of(ProxyServer.class).toString()).endsWith(".jar").doesNotContain("unshaded");
  }

  @Test
  void usesNoClassThatTheHarnessLeavesOut() throws Exception {
    assertThat(Jars.missingClasses(Jars.of(KnockSource.class)))
        .as("without the harness")
        .isNotEmpty();
    assertThat(Jars.missingClasses(Jars.of(KnockSource.class), Jars.of(ProxyServer.class)))
        .isEmpty();
  }
}
