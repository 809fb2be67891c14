package io.sockpuppet.knock;

import io.sockpuppet.Bytes;
import io.sockpuppet.Command;
import io.sockpuppet.Outcome;
import io.sockpuppet.Target;
import io.sockpuppet.internal.fault.Plan;
import io.sockpuppet.internal.protocol.Attempt;
import io.sockpuppet.internal.protocol.ProtocolServer;
import io.sockpuppet.internal.protocol.Replies;
import io.sockpuppet.internal.protocol.Reply;
import io.sockpuppet.internal.protocol.Session;
import io.sockpuppet.internal.text.Percent;
import io.sockpuppet.internal.text.Text;
import io.sockpuppet.internal.wire.Cursor;
import io.sockpuppet.internal.wire.SocksAddress;
import java.util.List;

/** The proxy's side of Knock. */
record KnockServer(Bytes password, String welcome) implements ProtocolServer, Replies {
  private record Knock(Bytes password, Target target) {
    static Knock read(Cursor in) {
      in.beginSecret();
      Bytes password = in.until('\n', "password");
      in.endSecret();
      return new Knock(password, SocksAddress.read(in));
    }
  }

  @Override
  public void serve(Session session) {
    session.whenClientSpeaks(
        () -> {
          Attempt attempt = session.begin(KnockModule.KNOCK);
          attempt.read(
              Knock::read,
              knock -> List.of("knock for " + knock.target()),
              knock -> answer(attempt, knock),
              flaw -> attempt.refuse(Reply.silent(Outcome.GENERAL_FAILURE)));
        });
  }

  @Override
  public String userInfo() {
    return Percent.encode(password);
  }

  @Override
  public Reply encode(Outcome outcome, Plan plan, Target bound) {
    String line = outcome == Outcome.SUCCEEDED ? "+" + welcome : "-" + Text.word(outcome);
    return Reply.answer(Bytes.ofUtf8(line + "\n").toByteArray(), line, outcome, line.charAt(0));
  }

  private void answer(Attempt attempt, Knock knock) {
    attempt.log().credentials(null, knock.password());
    if (knock.password().equals(password)) {
      attempt.log().authenticated();
      attempt.request(Command.CONNECT, knock.target(), this).connect();
    } else {
      refuse(attempt, new Plan(), Outcome.AUTH_FAILURE, "the password is wrong");
    }
  }
}
