package io.sockpuppet.internal.fault.kinds.tunnel;

/** A valve that holds bytes back only because more may come. */
public interface GatheringValve {
  /** No more will come: passes on all that it holds. */
  void stopGathering();
}
