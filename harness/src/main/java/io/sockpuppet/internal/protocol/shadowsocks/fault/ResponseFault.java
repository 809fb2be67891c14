package io.sockpuppet.internal.protocol.shadowsocks.fault;

import io.sockpuppet.Protocol;
import io.sockpuppet.internal.fault.Effect;
import io.sockpuppet.internal.module.Dialect;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Method;

/** An effect on a Shadowsocks response. None ends a stage, so they add up. */
public interface ResponseFault extends Effect {
  /** What a method must have for a fault to happen in it. */
  enum Need {
    SALT("a method that has a salt or an IV"),
    CHUNKS("an AEAD method, of 2017 or 2022"),
    LENGTH_CAP("an AEAD method of 2017, since only those limit a chunk's length"),
    HEADER("a method of the 2022 edition");

    private final String label;

    Need(String label) {
      this.label = label;
    }

    public String label() {
      return label;
    }

    public boolean isMetBy(Method method) {
      return switch (this) {
        case SALT -> method.saltSize() > 0;
        case CHUNKS -> method instanceof Method.Authenticated;
        case LENGTH_CAP -> method instanceof Method.Authenticated && !method.is2022();
        case HEADER -> method.is2022();
      };
    }
  }

  /** What it needs of the client's method. */
  Need needs();

  /** Changes the plan. */
  void apply(ResponsePlan plan);

  @Override
  default boolean canHappenIn(Dialect dialect) {
    return dialect.protocol() == Protocol.SHADOWSOCKS;
  }
}
