/**
 * Settings for {@link io.sockpuppet.ProxyServer.Builder#with}. Where a method's description begins
 * with a name, a listener URI's query and a scenario file take the setting by that name.
 */
@NullMarked
package io.sockpuppet.option;

import org.jspecify.annotations.NullMarked;
