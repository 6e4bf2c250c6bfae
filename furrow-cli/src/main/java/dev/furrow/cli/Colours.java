package dev.furrow.cli;

import dev.furrow.engine.parse.Token;
import java.util.Arrays;
import org.jline.reader.LineReader;
import org.jline.reader.impl.DefaultHighlighter;
import org.jline.utils.AttributedString;
import org.jline.utils.AttributedStringBuilder;
import org.jline.utils.AttributedStyle;

/** Colours an entry as it is typed, in the terminal's own palette. */
final class Colours extends DefaultHighlighter {
  private static final int PLAIN = -1;
  private static final int COMMENT = AttributedStyle.BLACK + AttributedStyle.BRIGHT;

  private final Vocabulary keywords;

  Colours(Vocabulary keywords) {
    this.keywords = keywords;
  }

  @Override
  public AttributedString highlight(LineReader editor, String text) {
    // It marks a search's match, and spells out control characters, which moves the rest.
    AttributedString marked = super.highlight(editor, text);
    if (marked.length() != text.length()) {
      return marked;
    }
    int[] colours = colours(text);
    var coloured = new AttributedStringBuilder();
    for (int from = 0, to = 0; from < text.length(); from = to) {
      AttributedStyle style = marked.styleAt(from);
      while (to < text.length()
          && colours[to] == colours[from]
          && marked.styleAt(to).equals(style)) {
        to++;
      }
      coloured.append(
          text.substring(from, to),
          colours[from] == PLAIN ? style : style.foreground(colours[from]));
    }
    return coloured.toAttributedString();
  }

  private int[] colours(String text) {
    Entry entry = Entry.of(text);
    int[] colours = new int[text.length()];
    // What lies between tokens is blank, or else a comment.
    Arrays.setAll(colours, at -> Character.isWhitespace(text.charAt(at)) ? PLAIN : COMMENT);
    boolean qualified = false;
    for (Token token : entry.draft().tokens()) {
      Arrays.fill(colours, token.start(), token.end(), qualified ? PLAIN : colour(token));
      qualified = token.is(".");
    }
    for (Entry.Line command : entry.commands()) {
      Arrays.fill(colours, command.start(), command.end(), PLAIN);
      int end = command.start() + command.name().length();
      Arrays.fill(colours, command.start(), end, AttributedStyle.CYAN);
    }
    return colours;
  }

  private int colour(Token token) {
    return switch (token.kind()) {
      case STRING -> AttributedStyle.YELLOW;
      case NUMBER -> AttributedStyle.MAGENTA;
      default -> keywords.standsOut(token) ? AttributedStyle.GREEN : PLAIN;
    };
  }
}
