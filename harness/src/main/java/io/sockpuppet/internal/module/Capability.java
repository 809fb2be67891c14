package io.sockpuppet.internal.module;

/** Something that a protocol can do, and that some faults need. */
public enum Capability {
  /** Its clients give credentials, which can be rejected. */
  LOGIN,
  /** They give them before they name the target. */
  LOGIN_BEFORE_TARGET,
  /** It answers an offer of methods. */
  METHOD_ANSWER,
  /** It answers credentials, if only to reject them. */
  AUTH_ANSWER,
  /** It answers a request. */
  REPLY,
  /** Its replies have a code of one byte, which a fault may choose. */
  REPLY_BYTE,
  /** It has no reply, but the first bytes that it sends can be shaped like one. */
  REPLY_STAND_IN,
  /** It answers a second time, when a peer has connected to a bound port. */
  BIND_ANSWER,
  /** It carries datagrams. */
  DATAGRAMS
}
