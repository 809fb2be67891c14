package io.sockpuppet.junit;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.opentest4j.TestAbortedException;

/** One test, from before its {@code @BeforeEach} methods to after its {@code @AfterEach} ones. */
final class RunningTest {
  private final Callbacks runner;
  private final Lease lease;
  private List<Audit> audits = List.of();
  private Optional<JvmProxy> jvmProxy = Optional.empty();

  RunningTest(Callbacks runner, Lease lease) {
    this.runner = runner;
    this.lease = lease;
  }

  /** Several instances of the extension may be registered; the first does the work for all. */
  boolean isRunBy(Callbacks callbacks) {
    return runner == callbacks;
  }

  Lease lease() {
    return lease;
  }

  List<Audit> audits() {
    return audits;
  }

  void begin(ExtensionContext context) {
    Declarations declarations = Declarations.of(context);
    lease.takeShared(context, declarations, false);
    lease.startFresh(declarations);
    lease.setInstanceFields(context, declarations);
    jvmProxy = JvmProxy.forTest(context, declarations, lease);
    audits = lease.all().stream().map(Audit::new).toList();
  }

  void end(ExtensionContext context) {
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
        Report.withdraw(context);
      } else {
        Report.publish(context, lease.all(), failure != null ? failure : found.get(0));
      }
      throwAll(found);
    }
  }

  static List<AssertionError> errors(Lease lease) {
    return lease.all().stream().flatMap(held -> Audit.errors(held).stream()).toList();
  }

  /** The failures of the strict ones among the proxies. */
  static List<AssertionError> findings(Lease lease, ExtensionContext context, boolean passed) {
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
}
