package io.sockpuppet.internal.protocol.http.auth;

import io.sockpuppet.Bytes;
import io.sockpuppet.internal.text.Text;
import java.util.Base64;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** NTLMv2 (MS-NLMP, section 3.3.2). Its three legs, and the login, belong to one connection. */
record NtlmScheme(Consumer<byte[]> random) implements AuthScheme {
  private record Challenge(Bytes nonce, boolean unicode) {}

  @Override
  public String name() {
    return "NTLM";
  }

  @Override
  public void verify(Login login, String credentials, Consumer<Verdict> then) {
    then.accept(decide(login, Login.base64(credentials)));
  }

  private Verdict decide(Login login, byte @Nullable [] token) {
    Challenge asked = login.loginState().resume(Challenge.class);
    if (token == null) {
      return login.broken("the NTLM message is not Base64");
    }
    try {
      NtlmMessage message = new NtlmMessage(token);
      return switch (message.type()) {
        case NtlmMessage.NEGOTIATE -> challenge(login, message);
        case NtlmMessage.AUTHENTICATE -> authenticate(login, message, asked);
        default -> login.broken("the NTLM message has type " + message.type() + ", not 1 or 3");
      };
    } catch (IllegalArgumentException e) {
      return login.broken(String.valueOf(e.getMessage()));
    }
  }

  private Verdict challenge(Login login, NtlmMessage message) {
    byte[] nonce = new byte[8];
    random.accept(nonce);
    login.loginState().await(new Challenge(Bytes.of(nonce), message.wantsUnicode()));
    return new Verdict.Unfinished(
        "NTLM goes on with a challenge",
        "NTLM " + Base64.getEncoder().encodeToString(message.challenge(nonce)));
  }

  private Verdict authenticate(Login login, NtlmMessage message, @Nullable Challenge asked) {
    boolean unicode = asked == null ? message.claimsUnicode() : asked.unicode;
    String name = message.user(unicode);
    String domain = message.domain(unicode);
    login.log().credentials(Bytes.ofUtf8(name), null);
    login.log().detail("http.ntlm.domain", Text.escape(domain));
    login.log().detail("http.ntlm.workstation", Text.escape(message.workstation(unicode)));
    if (asked == null) {
      return login.broken("the NTLM response answers no challenge of this connection");
    }
    byte[] response = message.ntResponse();
    if (response.length <= Proofs.NTLM_V1_LENGTH) {
      return Verdict.rejected("the client did not answer with NTLMv2, the only version taken");
    }
    Verdict verdict =
        login.decide(
            name,
            user -> Proofs.isNtlmName(user, name, domain),
            user -> Proofs.ntlm(user, response, asked.nonce, name, domain));
    if (verdict instanceof Verdict.Accepted) {
      login.loginState().identity(new LoginState.Identity(name(), Bytes.ofUtf8(name)));
    }
    return verdict;
  }
}
