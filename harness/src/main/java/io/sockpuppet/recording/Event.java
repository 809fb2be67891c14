package io.sockpuppet.recording;

/** Something that happened on a connection, as told to a listener. */
public interface Event {
  /** The kinds of event. Later releases may add constants. */
  enum Kind {
    /** The proxy accepted the connection. */
    ACCEPTED,
    /** The proxy accepted the client's credentials. */
    AUTHENTICATED,
    /** The proxy rejected the client's credentials, or missed them. */
    AUTHENTICATION_FAILED,
    /** The proxy granted the client's request. */
    CONNECTED,
    /** Payload passed. While a listener is busy, what passes is summed into one event each way. */
    DATA,
    /** The proxy refused a request, or could not understand the client. */
    REQUEST_FAILED,
    /** The proxy closed the socket. Always the last event. */
    CLOSED
  }

  /** What happened. */
  Kind kind();

  /** The connection, as it was just then. */
  Connection connection();

  /** For {@link Kind#DATA}, how many bytes came from the client. */
  long bytesUp();

  /** For {@link Kind#DATA}, how many bytes went to the client. */
  long bytesDown();
}
