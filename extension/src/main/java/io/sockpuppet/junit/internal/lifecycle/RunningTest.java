package io.sockpuppet.junit.internal.lifecycle;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.extension.Extension;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor.Invocation;
import org.opentest4j.TestAbortedException;

/** One test, from before its {@code @BeforeEach} methods to after its {@code @AfterEach} ones. */
public final class RunningTest {
  private final Extension runner;
  private final ProxyLease lease;
  private List<ErrorAndFaultAudit> audits = List.of();
  private Optional<JvmProxy> jvmProxy = Optional.empty();

  public RunningTest(Extension runner, ProxyLease lease) {
    this.runner = runner;
    this.lease = lease;
  }

  /** Several instances of the extension may be registered; the first does the work for all. */
  public boolean isRunBy(Extension extension) {
    return runner == extension;
  }

  public ProxyLease lease() {
    return lease;
  }

  public List<ErrorAndFaultAudit> audits() {
    return audits;
  }

  public void begin(ExtensionContext context, Declarations declarations) {
    lease.takeShared(context, declarations, false);
    lease.startFresh(declarations);
    lease.setInstanceFields(context, declarations);
    jvmProxy = JvmProxy.forTest(context, declarations, lease);
    audits = lease.all().stream().map(ErrorAndFaultAudit::new).toList();
  }

  public void end(ExtensionContext context) {
    try (lease) {
      jvmProxy.ifPresent(JvmProxy::close);
      Optional<Throwable> thrown = context.getExecutionException();
      List<AssertionError> found = new ArrayList<>(errors(lease));
      boolean passed = thrown.isEmpty() && found.isEmpty();
      if (thrown.map(RunningTest::isFailure).orElse(true)) {
        found.addAll(findings(lease, context, passed));
      }
      if (passed) {
        audits.forEach(audit -> audit.idleFaults().ifPresent(found::add));
      }
      Throwable failure = thrown.filter(RunningTest::isFailure).orElse(null);
      if (failure == null && found.isEmpty()) {
        TranscriptReport.withdraw(context);
      } else {
        TranscriptReport.publish(context, lease.all(), failure != null ? failure : found.get(0));
      }
      throwAll(found);
    }
  }

  static List<AssertionError> errors(ProxyLease lease) {
    return lease.all().stream().flatMap(held -> ErrorAndFaultAudit.errors(held).stream()).toList();
  }

  /** The failures of the strict ones among the proxies. */
  static List<AssertionError> findings(ProxyLease lease, ExtensionContext context, boolean passed) {
    return lease.all().stream()
        .flatMap(held -> Strictness.judge(held, context, passed).stream())
        .toList();
  }

  static void throwAll(List<AssertionError> failures) {
    if (!failures.isEmpty()) {
      failures.stream().skip(1).forEach(failures.get(0)::addSuppressed);
      throw failures.get(0);
    }
  }

  /** An unmet assumption is none. */
  static boolean isFailure(Throwable thrown) {
    return !(thrown instanceof TestAbortedException);
  }

  /** Runs a method whose failure no {@code afterEach} will see. */
  public static void runAndReport(
      Invocation<Void> invocation, ExtensionContext context, ProxyLease lease) throws Throwable {
    try {
      ThreadPosition.run(invocation, context, lease);
    } catch (Throwable thrown) {
      if (isFailure(thrown) && !lease.isEnded()) {
        TranscriptReport.publish(context, lease.all(), thrown);
      }
      throw thrown;
    }
  }
}
