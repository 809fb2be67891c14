package io.sockpuppet.internal.fault.kinds.handshake;

import io.sockpuppet.AddressType;
import io.sockpuppet.Protocol;
import io.sockpuppet.Stage;
import io.sockpuppet.Target;
import io.sockpuppet.internal.fault.Claim;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.Param;
import io.sockpuppet.internal.fault.Plan;
import io.sockpuppet.internal.fault.StageEffect;
import io.sockpuppet.internal.fault.kinds.FaultKeys;
import io.sockpuppet.internal.module.Dialect;
import io.sockpuppet.internal.text.Addresses;
import io.sockpuppet.internal.text.Text;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code bound-address value=host:port}: any address in a SOCKS reply, refusals included. */
public record BoundAddress(Value value, Stage stage) implements StageEffect {
  /** An address, whose port may be left to the proxy. */
  record Value(Target address, boolean keepsPort) {
    Target inPlaceOf(Target real) {
      return keepsPort ? Target.of(address.type(), address.hostBytes(), real.port()) : address;
    }
  }

  private static final Pattern FORM =
      Pattern.compile("(?:\\[([^\\]]+)]|([^:\\[\\]]+))(?::([^:]*))?");
  private static final Param<Value> VALUE = Param.of("value", BoundAddress::parse);

  public static final FaultKind KIND =
      new FaultKind(
          "bound-address",
          "Puts this address into the SOCKS reply.",
          "bound-address value=proxy.test:1080",
          List.of(VALUE, FaultKeys.AT_REPLY),
          args ->
              new BoundAddress(
                  args.require(VALUE, "proxy.test:1080"),
                  args.get(FaultKeys.AT_REPLY, Stage.REPLY)));

  private static Value parse(String text) {
    Matcher form = FORM.matcher(text);
    if (!form.matches() || (form.group(1) != null && Addresses.parseIp(form.group(1)) == null)) {
      throw new IllegalArgumentException(
          "expected a host and perhaps a port, like proxy.test:1080 or [::1]:1080, but got "
              + Text.quote(text));
    }
    String port = form.group(3);
    Target address =
        Target.of(
            form.group(form.group(1) == null ? 2 : 1),
            port == null ? 0 : Addresses.parsePort(port));
    if (address.hostBytes().size() > 255) {
      throw new IllegalArgumentException(
          "a SOCKS name has at most 255 bytes, but got " + address.hostBytes().size());
    }
    return new Value(address, port == null);
  }

  @Override
  public boolean canHappenIn(Dialect dialect) {
    return dialect.protocol() == Protocol.SOCKS5
        || (dialect.protocol() == Protocol.SOCKS4 && value.address.type() == AddressType.IPV4);
  }

  @Override
  public boolean ends() {
    return false;
  }

  @Override
  public void apply(Plan plan, Claim claim) {
    plan.rebind(value::inPlaceOf);
  }
}
