package io.sockpuppet.internal.net;

import static io.netty.channel.SelectStrategy.SELECT;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** On a clock that only the test moves. Each poll takes 10 µs. */
class RushTest {
  private long micros;
  private final Rush rush = new Rush(() -> micros * 1000);

  @BeforeEach
  void startTheLoop() throws Exception {
    assertThat(pollsBeforeSleeping()).isZero();
  }

  @Test
  void sleepsAtOnceBetweenConnectionsThatAreApart() throws Exception {
    acceptAt(0);
    assertThat(pollsBeforeSleeping()).isZero();
    acceptAt(1000);
    assertThat(pollsBeforeSleeping()).isZero();
  }

  @Test
  void staysAwakeForFiftyMicrosecondsUntilTheRushIsOver() throws Exception {
    acceptAt(0);
    acceptAt(300);
    assertThat(pollsBeforeSleeping()).isEqualTo(5);
    micros = 1300;
    assertThat(pollsBeforeSleeping()).isZero();
  }

  @Test
  void goesToWorkAsSoonAsASocketIsReady() throws Exception {
    acceptAt(0);
    acceptAt(300);
    assertThat(rush.calculateStrategy(() -> (micros += 10) == 320 ? 3 : 0, false)).isEqualTo(3);
    assertThat(micros).isEqualTo(320);
  }

  @Test
  void neverSleepsOnATask() throws Exception {
    assertThat(rush.calculateStrategy(() -> 0, true)).isZero();
  }

  private void acceptAt(long time) {
    micros = time;
    Rush.accepted();
  }

  private long pollsBeforeSleeping() throws Exception {
    long start = micros;
    int answer =
        rush.calculateStrategy(
            () -> {
              micros += 10;
              return 0;
            },
            false);
    assertThat(answer).isEqualTo(SELECT);
    return (micros - start) / 10;
  }
}
