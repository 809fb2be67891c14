package io.sockpuppet.junit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.sockpuppet.Bytes;
import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.internal.OriginHost;
import io.sockpuppet.internal.text.Percent;
import io.sockpuppet.internal.text.Text;
import io.sockpuppet.origin.OriginRecording;
import io.sockpuppet.origin.OriginRequest;
import io.sockpuppet.origin.Visit;
import io.sockpuppet.recording.Handshake;
import io.sockpuppet.recording.Payload;
import io.sockpuppet.recording.Recorded;
import io.sockpuppet.recording.Recording;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What an origin's visits say about the client that made them. */
final class OriginChecks {
  private static final Pattern PROXY_HEADER = Pattern.compile("(?im)^proxy-authorization:");

  private OriginChecks() {}

  static Verdict noneDirect(OriginRecording recording, String expectation) {
    long direct = recording.directVisitCount();
    return Verdict.of(
        direct == 0,
        () ->
            "Expected "
                + expectation
                + ", but the client went around the proxy: "
                + direct
                + " of "
                + Text.count(recording.visitCount(), "visit")
                + " came directly.");
  }

  static Verdict onlyThrough(OriginRecording recording, ProxyServer proxy) {
    String expectation = "the origin to be reached only through " + proxy;
    Verdict direct = noneDirect(recording, expectation);
    return direct.failed()
        ? direct
        : every(
            recording,
            expectation,
            "visit",
            recording.visits(),
            visit ->
                Verdict.of(
                    visit.proxy().equals(Optional.of(proxy)),
                    () ->
                        "Expected %s, but a visit came through %s."
                            .formatted(expectation, visit.proxy().orElseThrow())));
  }

  /**
   * Whether the proxy was used, and none of the origins that it has routes to was reached directly.
   */
  static Verdict notBypassed(Recorded proxy, Recording recording) {
    String expectation = "the client to use the proxy";
    List<Origin> origins = proxy instanceof OriginHost host ? host.origins() : List.of();
    if (origins.isEmpty()) {
      return Verdict.unknown(
          () ->
              "Expected "
                  + expectation
                  + ", but cannot tell: only an Origin sees a direct connection, and this proxy has"
                  + " no route to one in this JVM.");
    }
    for (Origin origin : origins) {
      OriginRecording seen = origin.recording();
      Verdict verdict = noneDirect(seen, expectation);
      if (verdict.failed()) {
        return Verdict.fail(() -> verdict.explain() + "\n\n" + Words.shorten(visits(origin, seen)));
      }
    }
    return Verdict.of(
        !Subject.Entries.isUnused(recording),
        false,
        () -> "Expected " + expectation + ", but " + ClientChecks.sawNo(recording, "connection"));
  }

  /** The forms in which a client could pass on the proxy's credentials, and what to call each. */
  static Map<String, String> credentialForms(ProxyServer proxy) {
    Map<String, String> forms = new LinkedHashMap<>();
    String userInfo = proxy.uri().getRawUserInfo();
    if (userInfo != null && userInfo.contains(":")) {
      String[] parts = userInfo.split(":", 2);
      addForms(forms, Percent.decode(parts[0]), Percent.decode(parts[1]));
      forms.put(userInfo, "as text");
    }
    for (Handshake handshake : proxy.handshakes()) {
      if (handshake.usernameBytes().isPresent()) {
        handshake
            .passwordBytes()
            .ifPresent(p -> addForms(forms, handshake.usernameBytes().get(), p));
      }
    }
    return forms;
  }

  private static void addForms(Map<String, String> forms, Bytes userBytes, Bytes passwordBytes) {
    String user = ByteChecks.latin1(userBytes);
    String password = ByteChecks.latin1(passwordBytes);
    String pair = user + ":" + password;
    if (!password.isEmpty()) {
      forms.put(pair, "as text");
    }
    forms.put(Base64.getEncoder().encodeToString(pair.getBytes(ISO_8859_1)), "in Base64");
    forms.put(
        "\1" + (char) user.length() + user + (char) password.length() + password,
        "as a SOCKS5 login");
  }

  static Verdict noCredentials(OriginRecording recording, Map<String, String> forms) {
    String expectation = "the proxy's credentials not to reach the origin";
    return every(
        recording,
        expectation,
        "visit that sent anything",
        recording.visits().stream()
            .filter(visit -> visit.received().size() > 0 || !visit.requests().isEmpty())
            .toList(),
        visit -> {
          Optional<String> leak = leak(visit, forms);
          if (leak.isPresent()) {
            return Verdict.fail(() -> "Expected " + expectation + ", but " + leak.get() + ".");
          }
          // The stream's first bytes stand for a visit only if it has no requests to go by.
          Stream<Payload> searched =
              visit.requests().isEmpty()
                  ? Stream.of(visit.received())
                  : visit.requests().stream().map(OriginRequest::body);
          return Matching.worst(
              searched.map(
                  payload ->
                      payload.isComplete()
                          ? Verdict.PASS
                          : Verdict.unknown(() -> ByteChecks.partial(expectation, payload))));
        });
  }

  private static Optional<String> leak(Visit visit, Map<String, String> forms) {
    for (OriginRequest request : visit.requests()) {
      for (Map.Entry<String, String> header : request.headers()) {
        String name = Text.escape(header.getKey());
        Optional<String> leak =
            name.equalsIgnoreCase("Proxy-Authorization")
                ? Optional.of("it received a Proxy-Authorization header")
                : find(header.getValue(), forms).map(how -> how + " in the header " + name);
        if (leak.isPresent()) {
          return leak;
        }
      }
    }
    String received = ByteChecks.latin1(visit.received().kept());
    return PROXY_HEADER.matcher(received).find()
        ? Optional.of("it received a Proxy-Authorization header")
        : Stream.concat(
                Stream.of(received),
                visit.requests().stream()
                    .flatMap(r -> Stream.of(r.requestTarget(), ByteChecks.latin1(r.body().kept()))))
            .flatMap(text -> find(text, forms).stream())
            .findFirst();
  }

  private static Optional<String> find(String text, Map<String, String> forms) {
    return forms.entrySet().stream()
        .filter(form -> text.contains(form.getKey()))
        .map(form -> "it received them " + form.getValue())
        .findFirst();
  }

  static String mask(String text, Map<String, String> forms) {
    String masked = text;
    for (String form : forms.keySet()) {
      masked = masked.replace(form, "******");
    }
    return masked;
  }

  static Verdict sni(OriginRecording recording, String expected) {
    String expectation = "the TLS server name " + Text.quote(expected);
    return every(
        recording,
        expectation,
        "visit",
        recording.visits(),
        visit ->
            Verdict.of(
                visit.sni().filter(expected::equalsIgnoreCase).isPresent(),
                visit.sni().isPresent() || visit.received().size() > 0 || visit.error().isPresent(),
                () ->
                    "Expected %s, but the client sent %s."
                        .formatted(expectation, visit.sni().map(Text::quote).orElse("none"))));
  }

  static Verdict count(long expected, long found, String noun) {
    return Verdict.count(
        expected,
        found,
        () -> "Expected " + Text.count(expected, noun) + ", but the origin had " + found + ".");
  }

  static Verdict requestCount(OriginRecording recording, long expected) {
    long found = recording.visits().stream().mapToLong(visit -> visit.requests().size()).sum();
    return recording.isComplete()
        ? count(expected, found, "request")
        : Verdict.notKept(Text.count(expected, "request"));
  }

  /** The origin's side of a transcript. */
  static String visits(Origin origin, OriginRecording recording) {
    return recording.visits().isEmpty()
        ? ""
        : recording.visits().stream()
            .map(visit -> "\n  " + visit)
            .collect(Collectors.joining("", "visits to " + origin, ""));
  }

  private static Verdict every(
      OriginRecording recording,
      String expectation,
      String noun,
      List<Visit> visits,
      Function<Visit, Verdict> check) {
    Verdict verdict =
        visits.isEmpty()
            ? Verdict.pending(() -> "Expected " + expectation + ", but it had no " + noun + ".")
            : Matching.worst(visits.stream().map(check));
    return recording.isComplete() || verdict.failed() ? verdict : Verdict.notKept(expectation);
  }
}
