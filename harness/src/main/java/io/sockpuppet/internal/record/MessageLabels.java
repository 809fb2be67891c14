package io.sockpuppet.internal.record;

import io.sockpuppet.internal.record.Snapshots.OfMessage;
import io.sockpuppet.recording.Party;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Names the messages of one handshake after the facts that are recorded with them: the message that
 * brought the methods is the greeting, and the one that carried an outcome bears its name.
 */
final class MessageLabels {
  private final Map<Integer, String> byIndex = new HashMap<>(0);
  private int lastOfClient = -1;
  private int lastOfProxy = -1;
  private @Nullable String nextOfClient;
  private @Nullable String nextOfProxy;

  /** A message has been added at this index. */
  void added(int index, OfMessage message) {
    if (message.sender() == Party.PROXY) {
      lastOfProxy = index;
      // A fault may have put other bytes in the place of those that were announced.
      if (nextOfProxy != null && message.faults().isEmpty()) {
        byIndex.put(index, nextOfProxy);
      }
      nextOfProxy = null;
    } else if (message.sender() == Party.CLIENT && !message.bytes().isEmpty()) {
      lastOfClient = index;
      if (nextOfClient != null) {
        byIndex.put(index, nextOfClient);
      }
      nextOfClient = null;
    }
  }

  /** Names the client's last message, or its first if there is none yet. */
  void clientSent(String label) {
    if (lastOfClient < 0) {
      nextOfClient = label;
    } else {
      byIndex.put(lastOfClient, label);
    }
  }

  /** The same, unless that message has a name. */
  void clientSentUnlessNamed(String label) {
    if (nextOfClient == null && !byIndex.containsKey(lastOfClient)) {
      clientSent(label);
    }
  }

  void proxySent(String label) {
    byIndex.put(lastOfProxy, label);
  }

  void proxyWillSend(String label) {
    nextOfProxy = label;
  }

  /** The message at this index, with its name. An HTTP head names itself. */
  OfMessage apply(int index, OfMessage message) {
    String label = byIndex.get(index);
    return label == null || message.kind() != MessageKind.BYTES
        ? message
        : message.as(MessageKind.BYTES, label);
  }
}
