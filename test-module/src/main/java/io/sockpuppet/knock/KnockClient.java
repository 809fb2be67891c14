package io.sockpuppet.knock;

import io.netty.util.concurrent.Future;
import io.sockpuppet.Bytes;
import io.sockpuppet.Target;
import io.sockpuppet.internal.dial.Tunneler;
import io.sockpuppet.internal.dial.UpstreamExchange;
import io.sockpuppet.internal.net.Link;
import io.sockpuppet.internal.text.Text;
import io.sockpuppet.internal.wire.SocksAddress;

/** The client's side of Knock, for a route through an upstream. */
record KnockClient(Bytes password) implements Tunneler {
  @Override
  public Future<?> open(Link link, Target target) {
    UpstreamExchange exchange = new UpstreamExchange(link, "Knock");
    link.send(password.toByteArray());
    return exchange.ask(
        SocksAddress.write(new byte[] {'\n'}, target, new byte[0]),
        in -> in.until('\n', "answer").utf8(),
        answer -> {
          if (answer.startsWith("+")) {
            exchange.succeed();
          } else {
            exchange.fail("it answered " + Text.quote(answer));
          }
        });
  }
}
