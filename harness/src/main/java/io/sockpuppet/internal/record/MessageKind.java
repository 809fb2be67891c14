package io.sockpuppet.internal.record;

import io.sockpuppet.recording.Message;

/** What a message is, for code. Its meaning says the same for people. */
public enum MessageKind {
  /** Something that happened, with no bytes. */
  NOTE,
  /** The sender ended its side of the connection in good order. */
  CLOSE,
  /** The sender reset the connection. */
  RESET,
  /** The whole head of an HTTP request or response, and perhaps a body behind it. */
  HTTP_HEAD,
  /** Any other bytes. */
  BYTES;

  /** The kind of a recorded message. */
  public static MessageKind of(Message message) {
    return ((Snapshots.OfMessage) message).kind();
  }
}
