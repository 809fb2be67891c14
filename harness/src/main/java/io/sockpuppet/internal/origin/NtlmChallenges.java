package io.sockpuppet.internal.origin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;
import io.sockpuppet.Bytes;
import io.sockpuppet.origin.Visit;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Notes the NTLM challenges that an origin sends. Only with the challenge can a response tell the
 * proxy's password from another one of the same user.
 *
 * <pre>
 * "NTLMSSP" 00 | type = 2 (4) | target name (8) | flags (4) | challenge (8) | ...
 * </pre>
 */
public final class NtlmChallenges {
  private static final String KEY = "ntlm.challenge.";

  /** The message in Base64, up to the end of its challenge. */
  private static final Pattern MESSAGE = Pattern.compile("TlRMTVNTUAACAAAA[A-Za-z0-9+/]{27}");

  /** A challenge is in the head of a response, so that is how much of one is read. */
  private static final int HEAD = 8 << 10;

  private NtlmChallenges() {}

  /** The challenges that were sent during a visit. */
  public static List<Bytes> of(Visit visit) {
    return visit.details().entrySet().stream()
        .filter(detail -> detail.getKey().startsWith(KEY))
        .map(detail -> Bytes.ofHex(detail.getValue()))
        .toList();
  }

  /** The challenges in what a server has sent in clear. */
  public static List<Bytes> in(String responses) {
    return MESSAGE
        .matcher(responses)
        .results()
        .map(message -> Bytes.of(Base64.getDecoder().decode(message.group()), 24, 32))
        .toList();
  }

  /** Records the challenge in a visit's nth refusal, if it has one. */
  static void note(VisitLog visit, int number, ByteBuf response) {
    int size = Math.min(HEAD, response.readableBytes());
    in(response.toString(response.readerIndex(), size, ISO_8859_1))
        .forEach(challenge -> visit.detail(KEY + number, challenge.hex()));
  }
}
