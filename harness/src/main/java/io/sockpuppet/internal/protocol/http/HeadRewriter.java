package io.sockpuppet.internal.protocol.http;

import io.sockpuppet.Bytes;
import io.sockpuppet.Outcome;
import io.sockpuppet.internal.protocol.Reply;
import io.sockpuppet.internal.wire.http.Headers;
import io.sockpuppet.internal.wire.http.RequestHead;
import io.sockpuppet.internal.wire.http.RequestTarget;
import io.sockpuppet.internal.wire.http.ResponseHead;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** What a proxy changes in the heads that it passes on (RFC 9110, section 7.6). */
final class HeadRewriter {
  private HeadRewriter() {}

  /** The head for the origin, which gets a connection for this request alone. */
  static byte[] request(RequestHead head) {
    RequestTarget uri = head.uri();
    List<String> lines = new ArrayList<>(List.of("Host: " + uri.authority()));
    lines.addAll(withOneLength(head.headers()).endToEnd(Set.of("host")));
    lines.add(via(head.version().substring("HTTP/".length())));
    lines.add("Connection: close");
    String path = uri.path().isEmpty() && head.method().equals("OPTIONS") ? "*" : uri.originForm();
    return Headers.encode(head.method() + " " + path + " HTTP/1.1", lines);
  }

  /** The head for the client, with the proxy's own header lines at its end. */
  static Reply response(RequestHead request, ResponseHead head, List<String> own) {
    Set<String> without = new HashSet<>();
    if (head.headers().has("Transfer-Encoding")) {
      without.add("content-length");
    }
    if (!request.isHttp11()) {
      without.add("transfer-encoding");
    }
    List<String> lines = new ArrayList<>(withOneLength(head.headers()).endToEnd(without));
    lines.add(via(head.version()));
    lines.addAll(own);
    String line = head.status() + " " + head.reason();
    return new Reply(
        Bytes.of(Headers.encode("HTTP/1.1 " + line, lines)),
        Headers.of(lines).meaning(line + ", from the origin"),
        Outcome.SUCCEEDED,
        head.status(),
        true);
  }

  /** RFC 9110, section 8.6: a length that is repeated may be read, but not passed on like that. */
  private static Headers withOneLength(Headers headers) {
    List<String> lengths = headers.members("Content-Length");
    List<Headers.Header> named = headers.named("Content-Length");
    if (lengths.isEmpty()) {
      return headers;
    }
    Headers.Header first = named.get(0);
    List<Headers.Header> all = new ArrayList<>(headers.all());
    int place = all.indexOf(first);
    all.removeAll(new HashSet<>(named));
    all.add(place, new Headers.Header(first.name(), lengths.get(0), first.offset()));
    return new Headers(all);
  }

  private static String via(String version) {
    return "Via: " + version + " sockpuppet";
  }
}
