package io.sockpuppet.internal.relay;

import io.sockpuppet.internal.config.Setting;
import io.sockpuppet.internal.config.Settings;
import io.sockpuppet.internal.text.Units;
import java.util.List;
import java.util.Objects;

/** What the answer to a datagram that was sent to a name gives as its source. */
public enum AnswerSource {
  /** The name and port that the client used. */
  NAME,
  /** The IP address and port that the answer came from. */
  ADDRESS;

  /** It has no default, since that depends on the protocol. */
  public static final Setting<AnswerSource> SETTING =
      Setting.of("udp-answer-from", text -> Units.constant(text, List.of(values())), null);

  /** This one, unless the settings choose another. */
  public AnswerSource unlessSetIn(Settings settings) {
    return Objects.requireNonNullElse(settings.find(SETTING), this);
  }
}
