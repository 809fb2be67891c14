package io.sockpuppet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import io.sockpuppet.tls.Identity;
import io.sockpuppet.tls.TestCa;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** PEM files as editors and shells save them. */
class PemFileTest {
  private static final String MARK = "\ufeff";
  private static final Identity IDENTITY = TestCa.issue("a.test");

  @TempDir Path folder;

  static Stream<Named<Function<String, byte[]>>> savedForms() {
    return Stream.of(
        saved("UTF-8", pem -> MARK + pem),
        saved("UTF-8", pem -> pem.replace("-----BEGIN", MARK + "-----BEGIN")),
        saved("UTF-16LE", pem -> MARK + pem.replace("\n", "\r\n")),
        saved("UTF-16BE", pem -> MARK + "Für 中文\n" + pem),
        saved("UTF-16LE", pem -> pem),
        saved("UTF-32LE", pem -> MARK + pem),
        saved("ISO-8859-1", pem -> "Bag Attributes\n    name: é\n" + pem + "The end"),
        saved("UTF-8", pem -> pem.replace("\n", "\r")),
        saved("UTF-8", pem -> pem.indent(4).replace("\n", " \u00a0\n\n")),
        saved("UTF-8", pem -> pem.replace("-----\n-----", "----------").strip()),
        saved("UTF-8", pem -> pem.replace("\n", " ")),
        saved("UTF-8", pem -> pem.replaceAll("(?m)^", "# ") + pem));
  }

  private static Named<Function<String, byte[]>> saved(
      String charset, Function<String, String> edit) {
    return named(charset, pem -> edit.apply(pem).getBytes(Charset.forName(charset)));
  }

  @ParameterizedTest
  @MethodSource("savedForms")
  void readsTheSameChainAndKey(Function<String, byte[]> save) throws IOException {
    Path file =
        Files.write(folder.resolve("a.pem"), save.apply(Files.readString(IDENTITY.pemFile())));

    Identity read = Identity.fromPem(file, file);

    assertThat(read.chain()).isEqualTo(IDENTITY.chain());
    assertThat(read.key()).isEqualTo(IDENTITY.key());
  }
}
