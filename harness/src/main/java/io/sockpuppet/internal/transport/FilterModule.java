package io.sockpuppet.internal.transport;

import io.sockpuppet.internal.config.ProxyConfig;
import io.sockpuppet.internal.config.Setting;
import io.sockpuppet.internal.text.Text;
import io.sockpuppet.spi.ByteFilter;
import java.lang.reflect.Constructor;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;

/** {@code +filter}: a user's {@link ByteFilter}, inside all other transports. */
public final class FilterModule implements TransportModule {
  public static final Setting<Callable<ByteFilter>> FILTER =
      Setting.of("filter", FilterModule::load, null);

  @Override
  public List<Setting<?>> settings() {
    return List.of(FILTER);
  }

  @Override
  public Layer layer() {
    return Layer.INNERMOST;
  }

  @Override
  public Transport create(ProxyConfig config, List<String> alpn) {
    Callable<ByteFilter> filters = config.settings().find(FILTER);
    if (filters == null) {
      throw new IllegalArgumentException(
          "+filter needs option filter, which names a ByteFilter class on the class path");
    }
    return (session, then) -> {
      session.link().addCodec(new FilterCodec(filters, session));
      then.run();
    };
  }

  /** No code of the class runs unless it is a filter. */
  private static Callable<ByteFilter> load(String name) {
    ClassLoader loader =
        Objects.requireNonNullElse(
            Thread.currentThread().getContextClassLoader(), FilterModule.class.getClassLoader());
    try {
      Constructor<? extends ByteFilter> constructor =
          Class.forName(name, false, loader).asSubclass(ByteFilter.class).getConstructor();
      return constructor::newInstance;
    } catch (ClassNotFoundException e) {
      throw new IllegalArgumentException("there is no class " + Text.quote(name), e);
    } catch (ClassCastException | NoSuchMethodException e) {
      throw new IllegalArgumentException(
          Text.quote(name) + " is not a ByteFilter with a public constructor that takes nothing",
          e);
    }
  }
}
