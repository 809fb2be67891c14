package io.sockpuppet.internal.protocol;

import io.sockpuppet.Outcome;
import io.sockpuppet.Target;
import io.sockpuppet.internal.fault.Plan;
import io.sockpuppet.internal.wire.SocksAddress;

/** How one protocol encodes the outcomes that all share. */
@FunctionalInterface
public interface Replies {
  /** For protocols that send no reply. */
  Replies SILENT = (outcome, plan, bound) -> Reply.silent(outcome);

  /**
   * The reply for an outcome, or what the plan puts in its place. The reply's own outcome is what
   * the client will take it for, and decides whether the tunnel opens.
   *
   * @param bound the proxy's address on the far side, or 0.0.0.0:0
   */
  Reply encode(Outcome outcome, Plan plan, Target bound);

  /** Whether the plan refuses, or has a code that the client will take for a failure. */
  default boolean failsUnder(Plan plan) {
    return plan.refuses()
        || (plan.replacesCode()
            && encode(Outcome.SUCCEEDED, plan, SocksAddress.NONE).outcome() != Outcome.SUCCEEDED);
  }

  /**
   * Sends a refusal and closes. A protocol whose clients may try again on the connection does not
   * close.
   */
  default void refuse(Attempt attempt, Plan plan, Outcome outcome, String reason) {
    attempt.refuse(plan, encode(outcome, plan, SocksAddress.NONE), reason);
  }
}
