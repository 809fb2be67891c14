package io.sockpuppet.testing;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;

/** A secret that a test plants, and then looks for in output. */
public record Marker(String text) {
  /** Long enough that no output holds it by chance, and short enough to fit a column of hex. */
  private static final int PIECE = 6;

  /** The Base64 of the text behind a prefix, which sets its alignment. */
  public String base64(String prefix) {
    return Base64.getEncoder().encodeToString((prefix + text).getBytes(US_ASCII));
  }

  /** The text with every character percent-encoded. */
  public String percentEncoded() {
    return HexFormat.of().withPrefix("%").formatHex(text.getBytes(US_ASCII));
  }

  /**
   * The forms in which the output holds the first or last characters of the text: as they are,
   * percent-encoded or in Base64 at any alignment, and each of those in hex, spaced or not.
   */
  public List<String> foundIn(String output) {
    List<String> forms = new ArrayList<>();
    for (String piece : List.of(text.substring(0, PIECE), text.substring(text.length() - PIECE))) {
      Marker part = new Marker(piece);
      forms.add(piece);
      forms.add(part.percentEncoded());
      // Six bytes make eight characters. Those at the edges depend on the neighbours too.
      forms.add(part.base64(""));
      forms.add(part.base64("x").substring(2, 9));
      forms.add(part.base64("xx").substring(3, 10));
    }
    for (String form : List.copyOf(forms)) {
      forms.add(HexFormat.of().formatHex(form.getBytes(US_ASCII)));
      forms.add(HexFormat.ofDelimiter(" ").formatHex(form.getBytes(US_ASCII)));
    }
    String lower = output.toLowerCase(Locale.ROOT);
    return forms.stream().filter(form -> lower.contains(form.toLowerCase(Locale.ROOT))).toList();
  }
}
