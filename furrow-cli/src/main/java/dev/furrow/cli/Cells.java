package dev.furrow.cli;

import java.util.ArrayList;
import java.util.List;
import org.jline.utils.WCWidth;

/** Measures, cuts and wraps text by a terminal's columns. The text holds no control character. */
final class Cells {
  private Cells() {}

  static int width(String text) {
    return text.codePoints().map(Cells::width).sum();
  }

  private static int width(int point) {
    return point < 0x7F ? 1 : Math.max(0, WCWidth.wcwidth(point));
  }

  /** A text that is too wide ends in the mark, which takes one column. */
  static String cut(String text, int columns, String mark) {
    return width(text) <= columns ? text : text.substring(0, end(text, 0, columns - 1)) + mark;
  }

  /** Breaks after a space where it can. It gives up after the most lines and one more. */
  static List<String> wrap(String text, int columns, int mostLines) {
    List<String> lines = new ArrayList<>();
    int from = 0;
    do {
      int to = end(text, from, columns);
      if (to < text.length()) {
        int space = text.lastIndexOf(' ', to - 1);
        to = Math.max(space > from ? space + 1 : to, text.offsetByCodePoints(from, 1));
      }
      lines.add(text.substring(from, to));
      from = to;
    } while (from < text.length() && lines.size() <= mostLines);
    return lines;
  }

  private static int end(String text, int from, int columns) {
    int to = from;
    for (int used = 0; to < text.length(); to = text.offsetByCodePoints(to, 1)) {
      used += width(text.codePointAt(to));
      if (used > columns) {
        break;
      }
    }
    return to;
  }
}
