package io.sockpuppet.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.lang.ArchRule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each rule holds in the product, and catches classes that were written to break it. */
class PackageRulesTest {
  private static JavaClasses offenders;

  @BeforeAll
  static void compileOffenders(@TempDir Path folder) throws IOException {
    List<String> sources =
        new ArrayList<>(
            List.of(
                """
                internal.sibling; public class Offender {
                  public java.util.List<io.sockpuppet.internal.wire.Cursor> cursors;
                }""",
                """
                junit; class Offender {
                  io.sockpuppet.internal.OriginHost host;
                  String quote() { return io.sockpuppet.internal.text.Text.quote(""); }
                  Object open(io.sockpuppet.ProxyServer proxy) {
                    return ((io.sockpuppet.internal.server.RunningProxy) proxy).context();
                  }
                }""",
                "internal.text; class Offender { io.sockpuppet.internal.relay.Offender step; }",
                "internal.wire; class Offender { java.net.Socket socket; }",
                """
                internal.protocol.socks; class Offender {
                  int read(io.sockpuppet.internal.wire.Cursor in) { return ask(null); }
                  Object find(io.sockpuppet.internal.wire.Cursor in) throws Exception {
                    return java.net.InetAddress.getByName("localhost");
                  }
                  int ask(io.netty.channel.Channel channel) { channel.read(); return 0; }
                }""",
                """
                spi; public abstract class Offender implements io.netty.channel.ChannelHandler {
                  public java.util.List<org.bouncycastle.crypto.Digest[]> digests;
                  protected void take(io.sockpuppet.internal.wire.Cursor in) {}
                  public void fail() throws io.netty.channel.ChannelException {}
                  @org.junit.jupiter.api.Test void test() {}
                }"""));
    for (String step : steps()) {
      sources.add(
          "internal.%s; public class Offender { io.sockpuppet.internal.%s.Offender back; }"
              .formatted(step, before(step)));
    }
    List<String> arguments = new ArrayList<>(List.of("-proc:none", "-d", folder.toString()));
    for (String source : sources) {
      Path directory = Files.createTempDirectory(folder, "source");
      Path file = directory.resolve("Offender.java");
      arguments.add(Files.writeString(file, "package io.sockpuppet." + source).toString());
    }
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, arguments.toArray(String[]::new)))
        .isZero();
    offenders = new ClassFileImporter().importPath(folder);
  }

  static List<String> steps() {
    return PackageRules.PATH.subList(1, PackageRules.PATH.size());
  }

  @ParameterizedTest
  @MethodSource("steps")
  void aStepOfThePathKnowsNoneBeforeIt(String step) {
    holdsAndCatches(PackageRules.neverLooksBack(step), "harness", before(step) + ".Offender");
  }

  @Test
  void sharedCodeKnowsNoStepOfThePath() {
    holdsAndCatches(PackageRules.SHARED_CODE_KNOWS_NO_STEP, "harness", "text.Offender.step");
  }

  @Test
  void framingPackagesDoNoIo() {
    holdsAndCatches(PackageRules.FRAMING_PACKAGES_DO_NO_IO, "harness", "java.net.Socket");
  }

  @Test
  void parsersDoNoIo() {
    holdsAndCatches(
        PackageRules.PARSERS_DO_NO_IO, "harness", "Channel.read()", "InetAddress.getByName");
  }

  @Test
  void theHarnessUsesNoTestFramework() {
    holdsAndCatches(PackageRules.NO_TEST_FRAMEWORK, "harness", "org.junit.jupiter.api.Test");
  }

  @ParameterizedTest
  @MethodSource("io.sockpuppet.release.Project#publishedModules")
  void publicSignaturesShowNoLibraryAndNothingInternal(String module) {
    holdsAndCatches(
        PackageRules.API_SHOWS_NOTHING_HIDDEN,
        module,
        "shows io.netty.channel.ChannelHandler",
        "shows org.bouncycastle.crypto.Digest",
        "shows io.sockpuppet.internal.wire.Cursor",
        "shows io.netty.channel.ChannelException");
  }

  static List<String> siblings() {
    return Project.publishedModules().stream()
        .filter(module -> module.equals("extension") || module.startsWith("fixtures/"))
        .filter(module -> !Project.addsSchemes(module))
        .toList();
  }

  @ParameterizedTest
  @MethodSource("siblings")
  void aSiblingModuleUsesOneInternalPackageOfTheHarness(String module) {
    holdsAndCatches(
        PackageRules.SIBLINGS_USE_ONE_PACKAGE,
        module,
        "junit.Offender.host> has type <io.sockpuppet.internal.OriginHost>",
        "junit.Offender.quote()> calls method <io.sockpuppet.internal.text.Text.quote(",
        "calls method <io.sockpuppet.internal.server.RunningProxy.context()>");
  }

  @Test
  void thePackageForSiblingsShowsNoOtherInternalType() {
    holdsAndCatches(
        PackageRules.SIBLING_PACKAGE_SHOWS_NO_OTHER,
        "harness",
        "sibling.Offender.cursors shows io.sockpuppet.internal.wire.Cursor");
  }

  private static void holdsAndCatches(ArchRule rule, String module, String... offences) {
    assertThat(String.join("\n", rule.evaluate(offenders).getFailureReport().getDetails()))
        .as("what the rule finds in classes that break it")
        .contains(offences);
    rule.check(Project.classesOf(module));
  }

  private static String before(String step) {
    return PackageRules.PATH.get(PackageRules.PATH.indexOf(step) - 1);
  }
}
