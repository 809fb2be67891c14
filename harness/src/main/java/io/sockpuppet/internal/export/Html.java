package io.sockpuppet.internal.export;

import io.sockpuppet.internal.secret.Masker;
import io.sockpuppet.internal.text.Text;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** Writes HTML. Tags and classes come from our code; all else goes through {@link #escape}. */
final class Html {
  private final StringBuilder out = new StringBuilder();
  private final Deque<String> open = new ArrayDeque<>();

  /** Opens an element. The attributes are names and values in turn. */
  Html open(String tag, String classes, String... attributes) {
    out.append('<').append(tag);
    if (!classes.isBlank()) {
      out.append(" class=\"").append(escape(classes.strip())).append('"');
    }
    for (int i = 0; i < attributes.length; i += 2) {
      out.append(' ').append(attributes[i]).append("=\"");
      out.append(escape(attributes[i + 1])).append('"');
    }
    out.append('>');
    open.push(tag);
    return this;
  }

  Html close() {
    out.append("</").append(open.pop()).append('>');
    return this;
  }

  Html text(String text) {
    out.append(escape(text));
    return this;
  }

  /** A whole element that holds only text. */
  Html add(String tag, String classes, String text) {
    return open(tag, classes).text(text).close();
  }

  Html faults(List<String> faults, Masker masker) {
    faults.forEach(fault -> add("mark", "", masker.definition(fault)));
    return this;
  }

  @Override
  public String toString() {
    return out.toString();
  }

  private static String escape(String text) {
    return Text.escape(text)
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }
}
