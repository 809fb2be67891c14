package io.sockpuppet.internal.tls;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.interfaces.ECKey;
import java.security.interfaces.EdECKey;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PSSParameterSpec;
import java.util.List;
import org.bouncycastle.tls.AlertDescription;
import org.bouncycastle.tls.SignatureAndHashAlgorithm;
import org.bouncycastle.tls.SignatureScheme;
import org.bouncycastle.tls.TlsFatalAlert;
import org.bouncycastle.tls.crypto.TlsSigner;
import org.bouncycastle.tls.crypto.TlsStreamSigner;
import org.jspecify.annotations.Nullable;

/** Signs a handshake for Bouncy Castle with a key of the JDK's (RFC 8446, section 4.2.3). */
record HandshakeSigner(PrivateKey key, Scheme scheme) implements TlsSigner {
  /** A scheme's code, the kind of key that it takes, and its name in the JDK. */
  record Scheme(int code, String keyKind, String jdkName) {}

  static final String PSS = "RSASSA-PSS";
  private static final List<Scheme> SCHEMES =
      List.of(
          new Scheme(SignatureScheme.ecdsa_secp256r1_sha256, "P-256", "SHA256withECDSA"),
          new Scheme(SignatureScheme.ecdsa_secp384r1_sha384, "P-384", "SHA384withECDSA"),
          new Scheme(SignatureScheme.ecdsa_secp521r1_sha512, "P-521", "SHA512withECDSA"),
          new Scheme(SignatureScheme.ed25519, "Ed25519", "Ed25519"),
          new Scheme(SignatureScheme.ed448, "Ed448", "Ed448"),
          new Scheme(SignatureScheme.rsa_pss_rsae_sha256, "RSA", PSS),
          new Scheme(SignatureScheme.rsa_pss_pss_sha256, PSS, PSS),
          new Scheme(SignatureScheme.rsa_pkcs1_sha256, "RSA", "SHA256withRSA"));

  /** All that it knows, best first. */
  static List<SignatureAndHashAlgorithm> algorithms() {
    return SCHEMES.stream()
        .map(scheme -> SignatureScheme.getSignatureAndHashAlgorithm(scheme.code))
        .toList();
  }

  /** A signer by the best scheme that suits the key, the peer and the version. */
  static HandshakeSigner choose(PrivateKey key, @Nullable List<?> offered, boolean tls13)
      throws TlsFatalAlert {
    String kind = kindOf(key);
    return SCHEMES.stream()
        .filter(scheme -> scheme.keyKind.equals(kind))
        .filter(scheme -> !tls13 || scheme.code != SignatureScheme.rsa_pkcs1_sha256)
        .map(scheme -> new HandshakeSigner(key, scheme))
        .filter(signer -> offered != null && offered.contains(signer.algorithm()))
        .findFirst()
        .orElseThrow(
            () ->
                new TlsFatalAlert(
                    AlertDescription.handshake_failure,
                    "the client takes no signature of a " + kind + " key"));
  }

  SignatureAndHashAlgorithm algorithm() {
    return SignatureScheme.getSignatureAndHashAlgorithm(scheme.code);
  }

  @Override
  public byte[] generateRawSignature(SignatureAndHashAlgorithm algorithm, byte[] hash) {
    throw new IllegalStateException("Bouncy Castle asks for this only without a stream signer");
  }

  @Override
  public TlsStreamSigner getStreamSigner(SignatureAndHashAlgorithm algorithm) {
    ByteArrayOutputStream signed = new ByteArrayOutputStream();
    return new TlsStreamSigner() {
      @Override
      public OutputStream getOutputStream() {
        return signed;
      }

      @Override
      public byte[] getSignature() throws IOException {
        return sign(signed.toByteArray());
      }
    };
  }

  private byte[] sign(byte[] message) throws TlsFatalAlert {
    try {
      Signature signature = Signature.getInstance(scheme.jdkName);
      if (scheme.jdkName.equals(PSS)) {
        signature.setParameter(
            new PSSParameterSpec("SHA-256", "MGF1", MGF1ParameterSpec.SHA256, 32, 1));
      }
      signature.initSign(key);
      signature.update(message);
      return signature.sign();
    } catch (GeneralSecurityException e) {
      throw new TlsFatalAlert(AlertDescription.internal_error, e.getMessage(), e);
    }
  }

  private static String kindOf(PrivateKey key) {
    if (key instanceof ECKey curve) {
      return "P-" + curve.getParams().getCurve().getField().getFieldSize();
    }
    return key instanceof EdECKey edwards ? edwards.getParams().getName() : key.getAlgorithm();
  }
}
