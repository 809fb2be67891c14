package io.sockpuppet.knock;

import io.sockpuppet.internal.module.ModuleSource;
import io.sockpuppet.internal.module.SchemeModule;
import java.util.List;

/** This jar's registration. */
public final class KnockSource implements ModuleSource {
  @Override
  public List<String> words() {
    return List.of("knock", "xor");
  }

  @Override
  public SchemeModule module(String word) {
    return word.equals("knock") ? new KnockModule() : new XorModule();
  }
}
