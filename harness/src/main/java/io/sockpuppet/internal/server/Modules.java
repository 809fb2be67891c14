package io.sockpuppet.internal.server;

import io.sockpuppet.Protocol;
import io.sockpuppet.internal.protocol.ProtocolModule;
import io.sockpuppet.internal.protocol.http.HttpModule;
import io.sockpuppet.internal.protocol.passthrough.PassthroughModule;
import io.sockpuppet.internal.protocol.shadowsocks.ShadowsocksModule;
import io.sockpuppet.internal.protocol.socks.SocksModule;
import io.sockpuppet.internal.protocol.trojan.TrojanModule;
import io.sockpuppet.internal.transport.FilterModule;
import io.sockpuppet.internal.transport.ObfsHttpModule;
import io.sockpuppet.internal.transport.ObfsTlsModule;
import io.sockpuppet.internal.transport.TlsModule;
import io.sockpuppet.internal.transport.TransportModule;
import io.sockpuppet.internal.transport.WebSocketModule;
import java.util.EnumSet;
import java.util.List;

/** The words of a listener URI's scheme. A module's classes load only when its word is used. */
public final class Modules {
  /** The words that name a protocol. */
  public static final List<String> PROTOCOLS =
      List.of(
          "socks", "socks4", "socks4a", "socks5", "socks5h", "http", "ss", "trojan", "tcp", "udp",
          "sni");

  /** The words that name a transport, from the socket inwards. */
  public static final List<String> TRANSPORTS =
      List.of("obfs-http", "obfs-tls", "tls", "ws", "filter");

  private Modules() {}

  /** The module for one of {@link #PROTOCOLS}. */
  public static ProtocolModule protocol(String word) {
    return switch (word) {
      case "socks" -> new SocksModule(EnumSet.of(Protocol.SOCKS4, Protocol.SOCKS5));
      case "socks4", "socks4a" -> new SocksModule(EnumSet.of(Protocol.SOCKS4));
      case "socks5", "socks5h" -> new SocksModule(EnumSet.of(Protocol.SOCKS5));
      case "http" -> new HttpModule();
      case "ss" -> new ShadowsocksModule();
      case "trojan" -> new TrojanModule();
      case "tcp", "udp", "sni" -> new PassthroughModule(word);
      default -> throw new IllegalArgumentException(word);
    };
  }

  /** The module for one of {@link #TRANSPORTS}. */
  public static TransportModule transport(String word) {
    return switch (word) {
      case "obfs-http" -> new ObfsHttpModule();
      case "obfs-tls" -> new ObfsTlsModule();
      case "tls" -> new TlsModule();
      case "ws" -> new WebSocketModule();
      case "filter" -> new FilterModule();
      default -> throw new IllegalArgumentException(word);
    };
  }
}
