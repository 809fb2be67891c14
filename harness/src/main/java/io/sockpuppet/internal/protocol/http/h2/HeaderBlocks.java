package io.sockpuppet.internal.protocol.http.h2;

import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.Http2Headers;
import io.sockpuppet.internal.text.Text;
import io.sockpuppet.internal.wire.http.Headers;
import io.sockpuppet.internal.wire.http.RequestHead;
import io.sockpuppet.internal.wire.http.ResponseHead;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Converts between header blocks and HTTP/1 heads (RFC 9113, sections 8.2, 8.3 and 8.5). */
final class HeaderBlocks {
  private static final Set<String> CONNECTION_SPECIFIC =
      Set.of("connection", "proxy-connection", "keep-alive", "transfer-encoding", "upgrade", "te");

  private static final Set<String> PSEUDO = Set.of(":method", ":scheme", ":authority", ":path");

  private HeaderBlocks() {}

  /** What makes a request's fields malformed, or null. The text form could not show it. */
  static @Nullable String mistake(Http2Headers block) {
    String path = Objects.toString(block.path(), "");
    String mistake = fieldMistake(block, PSEUDO);
    if (mistake != null || block.scheme() == null || path.startsWith("/")) {
      return mistake;
    }
    return path.equals("*") && "OPTIONS".equals(Objects.toString(block.method(), ""))
        ? null
        : "a request with a :scheme needs a :path that starts with a slash";
  }

  /** The same for the block behind a request's body. */
  static @Nullable String trailerMistake(Http2Headers block) {
    return fieldMistake(block, Set.of());
  }

  private static @Nullable String fieldMistake(Http2Headers block, Set<String> pseudo) {
    for (Map.Entry<CharSequence, CharSequence> field : block) {
      String name = field.getKey().toString();
      String header = "the header " + Text.quote(name);
      if (field.getValue().chars().anyMatch(c -> c == '\r' || c == '\n')) {
        return header + " holds a line break";
      } else if (name.startsWith(":")) {
        if (!pseudo.contains(name) || block.getAll(name).size() > 1) {
          return header + " is repeated, or has no place in this request";
        } else if (field.getValue().toString().contains(" ")) {
          return header + " holds a space";
        }
      } else if (!name.matches("[a-z0-9!#$%&'*+.^_`|~-]+")) {
        return header + " needs a name in lower case, without separators";
      } else if (CONNECTION_SPECIFIC.contains(name)
          && !(name.equals("te") && "trailers".equalsIgnoreCase(field.getValue().toString()))) {
        return header + " belongs to HTTP/1, and HTTP/2 forbids it";
      }
    }
    return null;
  }

  /** A request's text form. With {@code chunked}, it announces a body in chunks. */
  static byte[] text(Http2Headers block, boolean chunked) {
    List<String> lines = new ArrayList<>();
    for (Map.Entry<CharSequence, CharSequence> field : block) {
      String name = field.getKey().toString();
      boolean replaced = name.equals("cookie") || (chunked && name.equals("content-length"));
      if (!name.startsWith(":") && !replaced) {
        lines.add(name + ": " + field.getValue());
      }
    }
    if (block.contains("cookie")) {
      lines.add("cookie: " + String.join("; ", block.getAll("cookie")));
    }
    if (chunked) {
      lines.add("transfer-encoding: chunked");
    }
    String authority = Objects.toString(block.authority(), Objects.toString(block.get("host"), ""));
    String path = Objects.toString(block.path(), "");
    String target =
        block.scheme() == null && block.path() == null
            ? authority
            : Objects.toString(block.scheme(), "")
                + "://"
                + authority
                + (path.equals("*") ? "" : path);
    return Headers.encode(
        Objects.toString(block.method(), "") + " " + target + " " + RequestHead.HTTP2, lines);
  }

  /** The last chunk of a request's text form, with these trailers. */
  static byte[] lastChunk(Http2Headers trailers) {
    List<String> lines = new ArrayList<>();
    trailers.forEach(field -> lines.add(field.getKey() + ": " + field.getValue()));
    return Headers.encode("0", lines);
  }

  static Http2Headers block(ResponseHead head) {
    return block(head.headers()).status(Integer.toString(head.status()));
  }

  static Http2Headers block(Headers headers) {
    Http2Headers block = new DefaultHttp2Headers(false);
    for (Headers.Header header : headers.all()) {
      String name = header.name().toLowerCase(Locale.ROOT);
      if (!CONNECTION_SPECIFIC.contains(name)) {
        block.add(name, header.value());
      }
    }
    return block;
  }
}
