package io.sockpuppet.benchmarks;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.tls.Identity;
import io.sockpuppet.tls.TestCa;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/**
 * Runs in a JVM of its own: {@code SUBJECT KEY_FILE COUNT}. A cycle starts a proxy, makes one https
 * request through CONNECT and closes. For one cycle, it prints the milliseconds to the response;
 * for more, the median of the whole cycles after the first.
 */
public final class HttpsCycles {
  private static final String HOST = "site.test";
  private static final char[] PASSWORD = "benchmark".toCharArray();

  private static long answeredAt;

  private HttpsCycles() {}

  public static void main(String[] args) throws Exception {
    int count = Integer.parseInt(args[2]);
    List<Double> times = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      long start = System.nanoTime();
      if (args[0].equals("sockpuppet")) {
        Ours.cycle();
      } else {
        Bare.cycle(Path.of(args[1]));
      }
      times.add(((count == 1 ? answeredAt : System.nanoTime()) - start) / 1e6);
    }
    System.out.println(Race.median(times.subList(count == 1 ? 0 : 1, count)));
    System.exit(0);
  }

  /** Writes the key that the bare server reads, in the format that the JDK opens fastest. */
  static void writeKey(Path file) throws IOException, GeneralSecurityException {
    Identity identity = TestCa.issue(HOST);
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, null);
    store.setKeyEntry(
        "key", identity.key(), PASSWORD, identity.chain().toArray(new Certificate[0]));
    store.setCertificateEntry("root", TestCa.certificate());
    try (OutputStream out = Files.newOutputStream(file)) {
      store.store(out, PASSWORD);
    }
  }

  private static void get(int proxyPort, SSLContext trust) throws IOException {
    Proxy proxy = new Proxy(Proxy.Type.HTTP, new InetSocketAddress(Socks.LOOPBACK, proxyPort));
    HttpsURLConnection call =
        (HttpsURLConnection) URI.create("https://" + HOST + "/").toURL().openConnection(proxy);
    call.setSSLSocketFactory(trust.getSocketFactory());
    call.setReadTimeout(60_000);
    if (!new String(call.getInputStream().readNBytes(2), US_ASCII).equals("ok")) {
      throw new IOException("The body is wrong");
    }
    answeredAt = System.nanoTime();
    call.disconnect();
  }

  // A class for each subject, so that only the one being measured is loaded.

  private static final class Ours {
    static void cycle() throws IOException {
      try (ProxyServer proxy =
          ProxyServer.http().route(HOST, Origin.http(200, "ok").withTls()).start()) {
        get(proxy.port(), TestCa.sslContext());
      }
    }
  }

  /** One thread that answers the CONNECT, and is then the origin itself. */
  private static final class Bare {
    static void cycle(Path keyFile) throws Exception {
      KeyStore store = KeyStore.getInstance("JKS");
      try (InputStream in = Files.newInputStream(keyFile)) {
        store.load(in, PASSWORD);
      }
      KeyManagerFactory keys = KeyManagerFactory.getInstance("SunX509");
      keys.init(store, PASSWORD);
      TrustManagerFactory roots = TrustManagerFactory.getInstance("PKIX");
      store.deleteEntry("key");
      roots.init(store);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(keys.getKeyManagers(), roots.getTrustManagers(), null);
      try (ServerSocket listener = new ServerSocket(0, 1, Socks.LOOPBACK)) {
        Thread server = new Thread(() -> serve(listener, context));
        server.start();
        get(listener.getLocalPort(), context);
        server.join(60_000);
      }
    }

    private static void serve(ServerSocket listener, SSLContext context) {
      try (Socket plain = listener.accept()) {
        plain.setTcpNoDelay(true);
        answer(plain, "\r\n");
        try (Socket tls = context.getSocketFactory().createSocket(plain, null, true)) {
          answer(tls, "Content-Length: 2\r\n\r\nok");
        }
      } catch (IOException e) {
        // The client sees the failure too, and reports it.
      }
    }

    private static void answer(Socket socket, String rest) throws IOException {
      if (socket.getInputStream().read(new byte[8192]) > 0) {
        socket.getOutputStream().write(("HTTP/1.1 200 OK\r\n" + rest).getBytes(US_ASCII));
      }
    }
  }
}
