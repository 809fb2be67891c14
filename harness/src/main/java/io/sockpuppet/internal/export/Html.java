package io.sockpuppet.internal.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sockpuppet.internal.secret.Masker;
import io.sockpuppet.internal.text.Text;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Base64;
import java.util.Deque;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Writes every page. Tags come from our code; all else goes through {@link #escape}. */
public final class Html {
  /** UTF-8 cannot hold half of a pair, so a page with one could not be saved. */
  private static final Pattern LONE_SURROGATE = Pattern.compile("\\p{Cs}");

  private final StringBuilder out = new StringBuilder();
  private final Deque<String> open = new ArrayDeque<>();

  /** Opens an element. The attributes are names and values in turn. */
  public Html open(String tag, String classes, String... attributes) {
    out.append('<').append(tag);
    if (!classes.isBlank()) {
      out.append(" class=\"").append(escape(classes.strip())).append('"');
    }
    for (int i = 0; i < attributes.length; i += 2) {
      out.append(' ').append(attributes[i]).append("=\"");
      out.append(escape(attributes[i + 1])).append('"');
    }
    out.append('>');
    open.push(tag);
    return this;
  }

  public Html close() {
    out.append("</").append(open.pop()).append('>');
    return this;
  }

  public Html text(String text) {
    out.append(escape(text));
    return this;
  }

  /** Text whose line feeds stay line feeds. */
  public Html lines(String text) {
    out.append(
        Arrays.stream(text.split("\n", -1)).map(Html::escape).collect(Collectors.joining("\n")));
    return this;
  }

  /** A whole element that holds only text. */
  public Html add(String tag, String classes, String text) {
    return open(tag, classes).text(text).close();
  }

  Html faults(List<String> faults, Masker masker) {
    faults.forEach(fault -> add("mark", "", masker.definition(fault)));
    return this;
  }

  /**
   * A page with what has been written as its body. Its policy lets in this style and this script by
   * their hashes and nothing else, so even text that got past the escaping could neither run nor
   * fetch anything.
   *
   * @param script empty for none. It may fetch from the page's own server
   */
  public String document(String title, String style, String script) {
    return """
        <!doctype html>
        <html lang="en"><head><meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; \
        form-action 'none'; style-src %s%s">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>%s</title><style>%s</style></head>
        <body>%s%s</body></html>
        """
        .formatted(
            hash(style),
            script.isEmpty() ? "" : "; connect-src 'self'; script-src " + hash(script),
            escape(title),
            style,
            out,
            script.isEmpty() ? "" : "<script>" + script + "</script>");
  }

  private static String hash(String text) {
    try {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
      return "'sha256-" + Base64.getEncoder().encodeToString(digest) + "'";
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  private static String escape(String text) {
    return LONE_SURROGATE
        .matcher(Text.escape(text))
        .replaceAll("?")
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }
}
