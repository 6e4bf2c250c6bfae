package dev.furrow.engine.error;

import java.io.Serializable;

/** A character of the user's text. */
public record Place(Script script, int offset) implements Serializable {
  private static final int SHOWN_ON_EACH_SIDE = 70;

  /** The line and column, then the line itself with a caret under the character. */
  public String show() {
    String text = script.text();
    int at = Math.min(offset, text.length());
    int lineStart = text.lastIndexOf('\n', at - 1) + 1;
    int lineEnd = text.indexOf('\n', at) < 0 ? text.length() : text.indexOf('\n', at);
    long line = text.chars().limit(at).filter(character -> character == '\n').count() + 1;
    int from = Math.max(lineStart, at - SHOWN_ON_EACH_SIDE);
    int to = Math.min(lineEnd, at + SHOWN_ON_EACH_SIDE);
    String before = (from > lineStart ? "..." : "") + text.substring(from, at);
    String after = text.substring(at, to).stripTrailing() + (to < lineEnd ? "..." : "");
    return "at line %d, column %d%s:\n  %s\n  %s^"
        .formatted(
            line,
            text.codePointCount(lineStart, at) + 1,
            script.name().isEmpty() ? "" : " of " + script.name(),
            (before + after).replace('\t', ' '),
            " ".repeat(before.codePointCount(0, before.length())));
  }
}
