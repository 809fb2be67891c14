package io.sockpuppet.internal.sibling;

/** The harness's writer of pages. Tags come from our code, and all else is escaped. */
public final class Html {
  private final io.sockpuppet.internal.export.Html html = new io.sockpuppet.internal.export.Html();

  /** Opens an element. The attributes are names and values in turn. */
  public Html open(String tag, String classes, String... attributes) {
    html.open(tag, classes, attributes);
    return this;
  }

  /** Closes the innermost element. */
  public Html close() {
    html.close();
    return this;
  }

  /** Text on one line. */
  public Html text(String text) {
    html.text(text);
    return this;
  }

  /** Text whose line feeds stay line feeds. */
  public Html lines(String text) {
    html.lines(text);
    return this;
  }

  /** A whole element that holds only text. */
  public Html add(String tag, String classes, String text) {
    return open(tag, classes).text(text).close();
  }

  /** A page with what has been written as its body, which may run and fetch nothing. */
  public String document(String title, String style) {
    return html.document(title, style, "");
  }
}
