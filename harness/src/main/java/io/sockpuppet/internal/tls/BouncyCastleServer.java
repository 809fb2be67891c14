package io.sockpuppet.internal.tls;

import static java.util.Objects.requireNonNull;

import io.sockpuppet.tls.Identity;
import java.io.IOException;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Vector;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bouncycastle.tls.AbstractTlsServer;
import org.bouncycastle.tls.AlertDescription;
import org.bouncycastle.tls.Certificate;
import org.bouncycastle.tls.CertificateEntry;
import org.bouncycastle.tls.CertificateRequest;
import org.bouncycastle.tls.CipherSuite;
import org.bouncycastle.tls.ClientCertificateType;
import org.bouncycastle.tls.DefaultTlsCredentialedSigner;
import org.bouncycastle.tls.NamedGroup;
import org.bouncycastle.tls.ProtocolName;
import org.bouncycastle.tls.ProtocolVersion;
import org.bouncycastle.tls.TlsCredentials;
import org.bouncycastle.tls.TlsFatalAlert;
import org.bouncycastle.tls.TlsUtils;
import org.bouncycastle.tls.crypto.TlsCryptoParameters;
import org.bouncycastle.tls.crypto.impl.jcajce.JcaTlsCertificate;
import org.bouncycastle.tls.crypto.impl.jcajce.JcaTlsCrypto;
import org.jspecify.annotations.Nullable;

/** A {@link TlsServer}'s choices in one handshake, as Bouncy Castle asks for them. */
final class BouncyCastleServer extends AbstractTlsServer {
  private static final JcaTlsCrypto CRYPTO = new JdkCrypto();

  private static final Map<Integer, String> CIPHERS =
      Map.of(
          CipherSuite.TLS_AES_128_GCM_SHA256,
          "TLS_AES_128_GCM_SHA256",
          CipherSuite.TLS_AES_256_GCM_SHA384,
          "TLS_AES_256_GCM_SHA384",
          CipherSuite.TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256,
          "TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256",
          CipherSuite.TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384,
          "TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384",
          CipherSuite.TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256,
          "TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256",
          CipherSuite.TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384,
          "TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384");

  /** X25519 would bring Bouncy Castle's whole provider into the jar. Every client has P-256. */
  private static final List<Integer> CURVES =
      List.of(NamedGroup.secp256r1, NamedGroup.secp384r1, NamedGroup.secp521r1);

  private final Identity identity;
  private final TlsServer.Terms terms;
  private final Function<List<String>, @Nullable String> chooseAlpn;
  private @Nullable String client;
  private TlsLayer.@Nullable Agreement agreement;

  /** {@code chooseAlpn} answers as the JDK's selector does: null refuses, and empty is none. */
  BouncyCastleServer(
      Identity identity,
      TlsServer.Terms terms,
      Function<List<String>, @Nullable String> chooseAlpn) {
    super(CRYPTO);
    this.identity = identity;
    this.terms = terms;
    this.chooseAlpn = chooseAlpn;
  }

  boolean isEstablished() {
    return agreement != null;
  }

  TlsLayer.Agreement agreement() {
    return requireNonNull(agreement);
  }

  @Override
  protected ProtocolVersion[] getSupportedVersions() {
    return Stream.of(ProtocolVersion.TLSv13, ProtocolVersion.TLSv12)
        .filter(version -> terms.versions().isEmpty() || terms.versions().contains(nameOf(version)))
        .toArray(ProtocolVersion[]::new);
  }

  @Override
  protected int[] getSupportedCipherSuites() {
    String otherKey = identity.key().getAlgorithm().startsWith("RSA") ? "_ECDSA_" : "_RSA_";
    return CIPHERS.entrySet().stream()
        .filter(cipher -> !cipher.getValue().contains(otherKey))
        .mapToInt(Map.Entry::getKey)
        .sorted()
        .toArray();
  }

  @Override
  public int[] getSupportedGroups() {
    return CURVES.stream().mapToInt(curve -> curve).toArray();
  }

  /** Under TLS 1.2, Bouncy Castle by itself takes the client's first curve, whichever that is. */
  @Override
  protected int selectECDH(int minimumCurveBits) {
    int[] offered = context.getSecurityParametersHandshake().getClientSupportedGroups();
    return offered == null
        ? NamedGroup.secp256r1
        : IntStream.of(offered).filter(CURVES::contains).findFirst().orElse(-1);
  }

  @Override
  protected @Nullable ProtocolName selectProtocolName() throws IOException {
    List<String> offered = new ArrayList<>();
    for (Object name : clientProtocolNames) {
      offered.add(((ProtocolName) name).getUtf8Decoding());
    }
    String chosen = chooseAlpn.apply(offered);
    if (chosen == null) {
      throw new TlsFatalAlert(AlertDescription.no_application_protocol);
    }
    return chosen.isEmpty() ? null : ProtocolName.asUtf8Encoding(chosen);
  }

  @Override
  public TlsCredentials getCredentials() throws IOException {
    boolean tls13 = TlsUtils.isTLSv13(context);
    HandshakeSigner signer =
        HandshakeSigner.choose(
            identity.key(), context.getSecurityParametersHandshake().getClientSigAlgs(), tls13);
    CertificateEntry[] chain =
        identity.chain().stream()
            .map(each -> new CertificateEntry(new JcaTlsCertificate(CRYPTO, each), null))
            .toArray(CertificateEntry[]::new);
    return new DefaultTlsCredentialedSigner(
        new TlsCryptoParameters(context),
        signer,
        new Certificate(tls13 ? TlsUtils.EMPTY_BYTES : null, chain),
        signer.algorithm());
  }

  @Override
  @SuppressWarnings("JdkObsolete") // Bouncy Castle's API takes a Vector.
  public @Nullable CertificateRequest getCertificateRequest() throws IOException {
    if (terms.clientAuth() == TlsServer.ClientAuth.NONE) {
      return null;
    }
    Vector<?> algorithms = new Vector<>(HandshakeSigner.algorithms());
    short[] types = {ClientCertificateType.ecdsa_sign, ClientCertificateType.rsa_sign};
    return TlsUtils.isTLSv13(context)
        ? new CertificateRequest(TlsUtils.EMPTY_BYTES, algorithms, null, null)
        : new CertificateRequest(types, algorithms, null);
  }

  @Override
  public void notifyClientCertificate(Certificate presented) throws IOException {
    X509Certificate[] chain = new X509Certificate[presented.getLength()];
    for (int i = 0; i < chain.length; i++) {
      chain[i] =
          JcaTlsCertificate.convert(CRYPTO, presented.getCertificateAt(i)).getX509Certificate();
    }
    if (chain.length > 0) {
      try {
        Contexts.trusting(terms.clientRoots())
            .checkClientTrusted(chain, chain[0].getPublicKey().getAlgorithm());
      } catch (CertificateException e) {
        throw new TlsFatalAlert(AlertDescription.certificate_unknown, e.getMessage(), e);
      }
      client = chain[0].getSubjectX500Principal().getName();
    } else if (terms.clientAuth() == TlsServer.ClientAuth.REQUIRED) {
      throw new TlsFatalAlert(
          TlsUtils.isTLSv13(context)
              ? AlertDescription.certificate_required
              : AlertDescription.handshake_failure,
          "the client gave no certificate");
    }
  }

  @Override
  public void notifyHandshakeComplete() {
    agreement =
        new TlsLayer.Agreement(
            nameOf(context.getServerVersion()),
            requireNonNull(CIPHERS.get(selectedCipherSuite)),
            selectedProtocolName == null ? null : selectedProtocolName.getUtf8Decoding(),
            client);
  }

  private static String nameOf(ProtocolVersion version) {
    return version.equals(ProtocolVersion.TLSv13) ? "TLSv1.3" : "TLSv1.2";
  }
}
