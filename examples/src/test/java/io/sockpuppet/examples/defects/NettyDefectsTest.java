package io.sockpuppet.examples.defects;

import static io.sockpuppet.junit.ProxyAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.proxy.Socks5ProxyHandler;
import io.netty.resolver.NoopAddressResolverGroup;
import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.junit.WithSocksProxy;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * The client has a password, and the proxy needs none: https://github.com/netty/netty/issues/13287
 */
@WithSocksProxy
class NettyDefectsTest {
  private static final Client V4_1_90 = Releases.load(Connect.class, "netty-handler-proxy-4.1.90");
  private static final Client V4_2_21 = new Connect();

  @BeforeEach
  void route(ProxyServer proxy) {
    proxy.route("echo.test", Origin.echo());
  }

  @Test
  @WithSocksProxy(tolerate = "protocol-violation")
  void netty4190SendsThePasswordAnyway(ProxyServer proxy) {
    assertThatThrownBy(() -> V4_1_90.fetch(proxy, "tcp://echo.test:7"))
        .hasMessageContaining("authStatus");

    assertThatThrownBy(() -> assertThat(proxy).hasNoProtocolViolations())
        .hasMessageContaining("the version is 1, but must be 5");
  }

  @Test
  void netty4221GoesOn(ProxyServer proxy) throws Exception {
    assertEquals("connected", V4_2_21.fetch(proxy, "tcp://echo.test:7"));

    assertThat(proxy).hasNoProtocolViolations().singleHandshake().hasChosenMethod(0);
  }

  /** Opens a tunnel. */
  public static final class Connect implements Client {
    @Override
    public String fetch(ProxyServer proxy, String url) throws Exception {
      URI target = URI.create(url);
      Socks5ProxyHandler socks = new Socks5ProxyHandler(proxy.address(), "alice", "secret");
      EventLoopGroup loop = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
      try {
        new Bootstrap()
            .group(loop)
            .channel(NioSocketChannel.class)
            .resolver(NoopAddressResolverGroup.INSTANCE)
            .handler(socks)
            .connect(InetSocketAddress.createUnresolved(target.getHost(), target.getPort()))
            .get(30, TimeUnit.SECONDS);
        socks.connectFuture().get(30, TimeUnit.SECONDS);
        return "connected";
      } finally {
        loop.shutdownGracefully(0, 0, TimeUnit.SECONDS);
      }
    }
  }
}
