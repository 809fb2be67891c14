package io.sockpuppet.origin;

import io.sockpuppet.recording.Payload;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** An HTTP request that reached an origin. It is recorded as soon as its head has arrived. */
public interface OriginRequest {
  /** Such as {@code GET}. */
  String method();

  /** The request line's target, as sent: {@code /today?unit=c}. */
  String requestTarget();

  /** The headers, in order and with their names as sent. */
  List<Map.Entry<String, String>> headers();

  /** The first value of a header, whatever the letter case of its name. */
  default Optional<String> header(String name) {
    for (Map.Entry<String, String> header : headers()) {
      if (name.equalsIgnoreCase(header.getKey())) {
        return Optional.of(header.getValue());
      }
    }
    return Optional.empty();
  }

  /** The body so far, without chunk framing. */
  Payload body();
}
