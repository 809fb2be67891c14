package io.sockpuppet.junit.internal.assertions;

import io.sockpuppet.internal.OriginHost;
import io.sockpuppet.internal.finding.Evidence;
import io.sockpuppet.internal.finding.Judge;
import io.sockpuppet.internal.finding.SocketLeaks;
import io.sockpuppet.internal.text.Text;
import io.sockpuppet.recording.Finding;
import io.sockpuppet.recording.Recorded;
import io.sockpuppet.recording.Recording;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Turns the judge's findings into a verdict, and into words. */
public final class FindingChecks {
  private static final int MOST_SHOWN = 20;

  private FindingChecks() {}

  public static Verdict none(Recorded proxy, Recording recording) {
    Evidence evidence = Evidence.of(proxy, recording);
    // A proxy in a container knows its own origins and logins, so it has to be asked.
    Supplier<List<Finding>> findings =
        proxy instanceof OriginHost
            ? () ->
                Judge.findings(evidence, SocketLeaks.find(recording, SocketLeaks.Client.RUNNING))
            : proxy::findings;
    if (SocketLeaks.anyInDoubt(recording, SocketLeaks.Client.RUNNING)) {
      return Verdict.pending(() -> explain(findings.get()));
    }
    List<Finding> found = findings.get();
    if (!found.isEmpty()) {
      return Verdict.fail(() -> explain(found));
    }
    return evidence.isComplete()
        ? ClientChecks.used(recording, "no findings")
        : Verdict.notKept("no findings");
  }

  /** Each finding, with the exchange that proves it. */
  public static String list(List<Finding> findings) {
    String shown =
        findings.stream()
            .limit(MOST_SHOWN)
            .map(finding -> finding + "\n" + FailureText.shorten(finding.transcript()).indent(2))
            .collect(Collectors.joining("\n"));
    String rest =
        findings.stream()
            .skip(MOST_SHOWN)
            .collect(Collectors.groupingBy(Finding::kind, TreeMap::new, Collectors.counting()))
            .entrySet()
            .stream()
            .map(kind -> "\n" + kind.getKey() + ": " + kind.getValue() + " more")
            .collect(Collectors.joining());
    return (shown + rest).stripTrailing();
  }

  private static String explain(List<Finding> findings) {
    return "Expected no findings, but the client has "
        + Text.count(findings.size(), "finding")
        + ".\n\n"
        + list(findings);
  }
}
