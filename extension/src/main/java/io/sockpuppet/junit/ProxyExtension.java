package io.sockpuppet.junit;

import static java.util.Objects.requireNonNull;

import io.sockpuppet.ProxyServer;
import org.jspecify.annotations.Nullable;

/**
 * Declares a proxy with a builder, for all that the annotations cannot say. It follows the rules of
 * {@link WithSocksProxy}, and is named after its field.
 *
 * <pre>
 * &#64;RegisterExtension
 * static final ProxyExtension PROXY =
 *     ProxyExtension.of(ProxyServer.builder("http+socks://").route("api.test", Origin.echo()));
 *
 * &#64;Test
 * void connects(ProxyServer proxy) { ... }
 * </pre>
 *
 * <p>It is immutable: each method returns a changed copy. The builder is not copied, so leave it as
 * it is. The methods of JUnit's callback interfaces are for JUnit alone, and may come and go.
 */
public final class ProxyExtension extends Callbacks {
  private final @Nullable Spec spec;

  /** JUnit calls this for the annotations. */
  ProxyExtension() {
    spec = null;
  }

  private ProxyExtension(Spec spec) {
    this.spec = spec;
  }

  /** A proxy that is started from the builder, anew for each test. */
  public static ProxyExtension of(ProxyServer.Builder builder) {
    return new ProxyExtension(
        new Spec(requireNonNull(builder), "", Lifetime.TEST, false, Strictness.OFF));
  }

  /** The name that {@link InjectProxy} knows it by. It replaces the builder's. */
  public ProxyExtension name(String name) {
    return new ProxyExtension(spec().withName(requireNonNull(name)));
  }

  /** How long it keeps its port. */
  public ProxyExtension lifetime(Lifetime lifetime) {
    return new ProxyExtension(spec().withLifetime(requireNonNull(lifetime)));
  }

  /** Lets a test pass although a fault of its own never hit. */
  public ProxyExtension lenient() {
    return new ProxyExtension(spec().withLenient(true));
  }

  /** Fails a test at its end if the client has any {@link io.sockpuppet.recording.Finding}. */
  public ProxyExtension strict() {
    return new ProxyExtension(spec().withStrictness(spec().strictness().on()));
  }

  /** Lets a strict test pass with these kinds of finding, such as {@code "bypass"}. */
  public ProxyExtension tolerate(String... kinds) {
    return new ProxyExtension(spec().withStrictness(spec().strictness().tolerating(kinds)));
  }

  Spec spec() {
    return requireNonNull(spec);
  }
}
