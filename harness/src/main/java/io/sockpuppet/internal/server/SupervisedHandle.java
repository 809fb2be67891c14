package io.sockpuppet.internal.server;

import static java.util.Objects.requireNonNull;

import io.sockpuppet.Fault;
import io.sockpuppet.FaultHandle;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The handle of a fault whose injection and removal go through a supervisor. */
final class SupervisedHandle implements FaultHandle {
  private final Consumer<Runnable> supervisor;
  private volatile @Nullable FaultHandle latest;

  private SupervisedHandle(Consumer<Runnable> supervisor) {
    this.supervisor = supervisor;
  }

  /** If the supervisor repeats the injection, the handle stands for the new copy. */
  static FaultHandle inject(Consumer<Runnable> supervisor, Supplier<FaultHandle> injection) {
    SupervisedHandle handle = new SupervisedHandle(supervisor);
    supervisor.accept(() -> handle.latest = injection.get());
    return handle;
  }

  private FaultHandle latest() {
    return requireNonNull(latest);
  }

  @Override
  public void remove() {
    supervisor.accept(new Cleanup(Cleanup.Kind.FAULT_REMOVAL, () -> latest().remove()));
  }

  @Override
  public void release() {
    latest().release();
  }

  @Override
  public long hits() {
    return latest().hits();
  }

  @Override
  public long matches() {
    return latest().matches();
  }

  @Override
  public Fault fault() {
    return latest().fault();
  }

  @Override
  public long id() {
    return latest().id();
  }

  @Override
  public String toString() {
    return latest().toString();
  }
}
