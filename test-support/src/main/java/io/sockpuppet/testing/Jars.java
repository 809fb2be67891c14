package io.sockpuppet.testing;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;

/** Looks into packaged jars. */
public final class Jars {
  private Jars() {}

  /** The jar or folder from which a class was loaded. */
  public static Path of(Class<?> type) throws URISyntaxException {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
  }

  /** Each reference from a jar's own code to a relocated class that none of the jars has. */
  public static List<String> missingClasses(Path jar, Path... others) {
    List<String> arguments =
        new ArrayList<>(
            List.of(
                "-verbose:class",
                "-include",
                "io\\.sockpuppet\\.(?!internal\\.shaded).*",
                jar.toString()));
    Stream.of(others).map(Path::toString).forEach(arguments::add);
    StringWriter report = new StringWriter();
    PrintWriter out = new PrintWriter(report);
    int status =
        ToolProvider.findFirst("jdeps")
            .orElseThrow()
            .run(out, out, arguments.toArray(String[]::new));
    List<String> references =
        report
            .toString()
            .lines()
            .filter(line -> line.contains("-> io.sockpuppet.internal.shaded."))
            .toList();
    if (status != 0 || references.isEmpty()) {
      throw new AssertionError(
          "jdeps found no use of a relocated class in " + jar + ":\n" + report);
    }
    // A line ends in the jar that has the class, or in words of the JVM's language.
    return references.stream().filter(line -> !line.strip().endsWith(".jar")).toList();
  }
}
