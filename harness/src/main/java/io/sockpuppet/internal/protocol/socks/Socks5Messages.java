package io.sockpuppet.internal.protocol.socks;

import io.sockpuppet.Bytes;
import io.sockpuppet.Protocol;
import io.sockpuppet.Target;
import io.sockpuppet.internal.text.Hosts;
import io.sockpuppet.internal.wire.Cursor;
import io.sockpuppet.internal.wire.SocksAddress;
import java.util.ArrayList;
import java.util.List;

/** What a SOCKS5 client sends: RFC 1928, and RFC 1929 for passwords. */
final class Socks5Messages {
  private Socks5Messages() {}

  /** Notes what no host name can hold. */
  static void checkName(Cursor in, Target target) {
    String flaw = Hosts.flaw(target);
    if (flaw != null) {
      in.violation(flaw);
    }
  }

  /** {@code | 05 | count | methods |}. */
  record Greeting(List<Integer> methods) {
    static Greeting read(Cursor in) {
      in.expect(5, "version");
      int count = in.u8("method count");
      if (count == 0) {
        throw in.malformed("method count", 1, "the greeting offers no method");
      }
      List<Integer> methods = new ArrayList<>(count);
      while (methods.size() < count) {
        methods.add(in.u8("method"));
      }
      if (methods.contains(Socks5Replies.NO_METHOD)) {
        in.violation("the greeting offers 0xff, which is no method but the proxy's refusal");
      }
      return new Greeting(methods);
    }

    List<String> meaning() {
      return List.of("greeting: " + Socks5Replies.methodNames(methods));
    }
  }

  /** {@code | 01 | length | user name | length | password |}. */
  record Credentials(Bytes username, Bytes password) {
    static Credentials read(Cursor in) {
      in.expect(1, "sub-negotiation version");
      int nameLength = in.u8("user name length");
      // A name that never ends may have run on into the password. A whole one is shown.
      in.beginSecret();
      Bytes username = in.bytes(nameLength, "user name");
      in.beginSecret();
      Bytes password = in.bytes(in.u8("password length"), "password");
      if (username.isEmpty() || password.isEmpty()) {
        in.violation(
            "the "
                + (username.isEmpty() ? "user name" : "password")
                + " is empty, but RFC 1929 asks for 1 to 255 bytes");
      }
      return new Credentials(username, password);
    }

    List<String> meaning() {
      return List.of("credentials: " + username.utf8() + " / ******");
    }
  }

  /** {@code | 05 | command | 00 | address |}. */
  record Ask(int command, Target target) {
    static Ask read(Cursor in) {
      in.expect(5, "version");
      int command = in.u8("command");
      int reserved = in.u8("reserved byte");
      if (reserved != 0) {
        in.violation("the request's reserved byte is " + reserved + ", but must be 0");
      }
      Target target = SocksAddress.read(in);
      checkName(in, target);
      return new Ask(command, target);
    }

    List<String> meaning() {
      return List.of(SocksCommands.name(Protocol.SOCKS5, command) + " " + target);
    }
  }

  /** What comes before a datagram's payload: {@code | 00 00 | fragment | address |}. */
  record UdpHeader(int fragment, Target target) {
    static UdpHeader read(Cursor in) {
      int reserved = in.u16("reserved bytes");
      if (reserved != 0) {
        throw in.malformed(
            "reserved bytes", 0, "the reserved bytes are " + reserved + ", but must be 0");
      }
      return new UdpHeader(in.u8("fragment"), SocksAddress.read(in));
    }
  }
}
