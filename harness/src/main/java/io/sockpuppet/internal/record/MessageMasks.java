package io.sockpuppet.internal.record;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.sockpuppet.AddressType;
import io.sockpuppet.Bytes;
import io.sockpuppet.Target;
import io.sockpuppet.internal.record.Snapshots.OfMessage;
import io.sockpuppet.internal.secret.Masker;
import io.sockpuppet.internal.wire.Span;
import io.sockpuppet.recording.Message;
import io.sockpuppet.recording.Party;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Adds what the policy for secrets hides to what the parsers have marked in messages. */
final class MessageMasks {
  private MessageMasks() {}

  /** The masker for sentences about a target. */
  static Masker about(Masker masker, @Nullable Target target) {
    return target == null || target.type() != AddressType.DOMAIN
        ? masker
        : masker.withHost(target.hostBytes()).afterSeeing(target.host());
  }

  /** The masker for sentences about these messages. */
  static Masker afterSeeing(Masker masker, List<OfMessage> messages) {
    Masker result = masker;
    for (OfMessage message : messages) {
      if (message.sender() == Party.CLIENT && !message.bytes().isEmpty()) {
        byte[] bytes = message.bytes().toByteArray();
        if (!Character.isLetter(bytes[0])) {
          // The password field of a binary protocol is never quoted, as a bad line of text may be.
          marked(message).stream().forEach(i -> bytes[i] = 0);
        }
        result = result.afterSeeing(new String(bytes, ISO_8859_1));
      }
    }
    return result;
  }

  /**
   * The messages as they may be shown. Each side's bytes are read as one stream, since a fault may
   * have cut a reply into pieces.
   *
   * @param http whether the proxy answers in HTTP
   */
  static List<Message> apply(Masker masker, List<OfMessage> messages, boolean http) {
    Map<Party, BitSet> secrets = new EnumMap<>(Party.class);
    Map<Party, Integer> offsets = new EnumMap<>(Party.class);
    List<Message> shown = new ArrayList<>(messages.size());
    for (OfMessage message : messages) {
      Party sender = message.sender();
      int size = message.bytes().size();
      int end = offsets.merge(sender, size, Integer::sum);
      BitSet secret = marked(message);
      if (size > 0) {
        secret.or(
            secrets
                .computeIfAbsent(
                    sender,
                    party -> masker.wire(sentBy(party, messages), http && party == Party.PROXY))
                .get(end - size, end));
      }
      shown.add(message.masked(spans(secret), masker.sentence(message.meaning())));
    }
    return List.copyOf(shown);
  }

  static Bytes sentBy(Party sender, List<? extends Message> messages) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (Message message : messages) {
      if (message.sender() == sender) {
        out.writeBytes(message.bytes().toByteArray());
      }
    }
    return Bytes.of(out.toByteArray());
  }

  static BitSet marked(OfMessage message) {
    BitSet secret = new BitSet();
    message.secrets().forEach(span -> secret.set(span.from(), span.to()));
    return secret.get(0, message.bytes().size());
  }

  private static List<Span> spans(BitSet secret) {
    List<Span> spans = new ArrayList<>(0);
    int to = 0;
    for (int from = secret.nextSetBit(0); from >= 0; from = secret.nextSetBit(to)) {
      to = secret.nextClearBit(from);
      spans.add(new Span(from, to));
    }
    return List.copyOf(spans);
  }
}
