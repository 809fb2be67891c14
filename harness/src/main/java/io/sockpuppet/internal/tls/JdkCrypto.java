package io.sockpuppet.internal.tls;

import java.io.IOException;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.spec.AlgorithmParameterSpec;
import org.bouncycastle.jcajce.util.DefaultJcaJceHelper;
import org.bouncycastle.tls.crypto.Tls13Verifier;
import org.bouncycastle.tls.crypto.TlsStreamVerifier;
import org.bouncycastle.tls.crypto.impl.jcajce.JcaTlsCrypto;

/** The JDK's ciphers and signatures, for Bouncy Castle's TLS. No provider is installed. */
final class JdkCrypto extends JcaTlsCrypto {
  JdkCrypto() {
    super(new DefaultJcaJceHelper(), new SecureRandom(), new SecureRandom());
  }

  @Override
  protected TlsStreamVerifier createStreamVerifier(
      String name, AlgorithmParameterSpec parameters, byte[] signature, PublicKey key)
      throws IOException {
    return super.createStreamVerifier(jdkName(name), parameters, signature, key);
  }

  @Override
  protected Tls13Verifier createTls13Verifier(
      String name, AlgorithmParameterSpec parameters, PublicKey key) throws IOException {
    return super.createTls13Verifier(jdkName(name), parameters, key);
  }

  /** The JDK has one name for PSS, and takes the hash from the parameters. */
  private static String jdkName(String signature) {
    return signature.endsWith("MGF1") ? HandshakeSigner.PSS : signature;
  }
}
