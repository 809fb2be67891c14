package io.sockpuppet.internal.origin;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sockpuppet.Bytes;
import io.sockpuppet.internal.secret.Secrets;
import io.sockpuppet.internal.text.Text;
import java.io.ByteArrayOutputStream;

/**
 * Quotes a client's stream for a script's errors, without its secrets. It keeps the text that the
 * script has read, since a header's name may have gone by before its value is quoted.
 */
final class Quotations {
  private static final int MOST_KEPT = 16 << 10;

  private final ByteArrayOutputStream before = new ByteArrayOutputStream();

  /** Notes what the script has read. */
  void passed(byte[] bytes) {
    if (before.size() > MOST_KEPT) {
      before.reset();
    }
    before.writeBytes(bytes);
  }

  /** Quotes what should come next. */
  String whole(byte[] next) {
    return start(next, next.length);
  }

  /** Quotes at most this many of the bytes that come next. */
  String start(byte[] next, int most) {
    byte[] earlier = before.toByteArray();
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    all.writeBytes(earlier);
    all.writeBytes(next);
    byte[] shown = Secrets.payload(Bytes.of(all.toByteArray())).toByteArray();
    return Text.quote(new String(shown, earlier.length, Math.min(most, next.length), UTF_8));
  }
}
