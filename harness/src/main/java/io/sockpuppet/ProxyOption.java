package io.sockpuppet;

/**
 * One setting of a proxy, for {@link ProxyServer.Builder#with}. The classes in {@code
 * io.sockpuppet.option} make them; this interface is not for implementing.
 */
public interface ProxyOption {}
