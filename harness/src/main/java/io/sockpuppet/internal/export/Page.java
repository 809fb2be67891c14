package io.sockpuppet.internal.export;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sockpuppet.recording.Finding;
import io.sockpuppet.recording.Recording;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/**
 * The traffic page. Its policy lets in its own style and script by their hashes and nothing else,
 * so even text that got past the escaping could neither run nor fetch anything.
 */
public final class Page {
  private static final String STYLE = resource("page.css");
  private static final String SCRIPT = resource("live.js");

  /** What the page shows of one proxy. */
  public record Part(Recording recording, List<Finding> findings) {}

  private Page() {}

  /** The page of one recording, without a script. */
  public static String still(Part part) {
    Html list = new Html();
    new Entries(list, "").write("Recording", part);
    return document(list, "", "");
  }

  /** The page of these proxies, by name. It keeps itself up to date from its own address. */
  public static String live(Map<String, Part> parts) {
    Html list = new Html();
    parts.forEach((name, part) -> new Entries(list, name + ":").write(name, part));
    return document(
        list,
        "; connect-src 'self'; script-src " + hash(SCRIPT),
        "<output>live</output><script>" + SCRIPT + "</script>");
  }

  private static String document(Html list, String morePolicy, String moreBody) {
    return """
        <!doctype html>
        <html lang="en"><head><meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; \
        form-action 'none'; style-src %s%s">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>Sockpuppet traffic</title><style>%s</style></head>
        <body><h1>Sockpuppet <span>traffic</span></h1><main>%s</main>
        <p class="empty">Nothing has connected yet.</p>%s</body></html>
        """
        .formatted(hash(STYLE), morePolicy, STYLE, list, moreBody);
  }

  private static String hash(String text) {
    try {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
      return "'sha256-" + Base64.getEncoder().encodeToString(digest) + "'";
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  private static String resource(String name) {
    try (InputStream in = requireNonNull(Page.class.getResourceAsStream(name), name)) {
      // A browser hashes the text after it has made every line end a line feed.
      return new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
