package dev.furrow.cli;

import dev.furrow.engine.error.Script;
import dev.furrow.engine.parse.Token;
import dev.furrow.engine.parse.UnfinishedText;
import java.util.ArrayList;
import java.util.List;

/**
 * What was typed, pasted or read: statements, with commands between them. A command starts with a
 * dot or a backslash where a statement could, and ends with its line.
 *
 * @param sql the text with spaces for the commands, so that errors keep their places
 */
record Entry(Script sql, UnfinishedText draft, List<Line> commands) {
  /** One command, from {@code start} up to {@code end}. */
  record Line(int start, int end, String text) {
    String name() {
      return text.split("[\\s;]", 2)[0];
    }

    /** Without the semicolon that habit adds. */
    String argument() {
      return text.substring(name().length()).strip().replaceFirst("\\s*;$", "");
    }
  }

  static Entry of(Script script) {
    var text = new StringBuilder(script.text());
    List<Line> commands = new ArrayList<>();
    while (true) {
      UnfinishedText draft = UnfinishedText.of(text.toString());
      int start = firstCommand(draft);
      if (start < 0) {
        return new Entry(new Script(script.name(), text.toString()), draft, commands);
      }
      int newline = text.indexOf("\n", start);
      int end = newline < 0 ? text.length() : newline;
      commands.add(new Line(start, end, text.substring(start, end)));
      text.replace(start, end, " ".repeat(end - start));
    }
  }

  static Entry of(String typed) {
    return of(new Script("", typed));
  }

  boolean goesOnAfter(int offset) {
    return commands.stream().anyMatch(command -> command.start >= offset)
        || draft.tokens().stream().anyMatch(token -> token.start() >= offset && !token.is(";"));
  }

  private static int firstCommand(UnfinishedText draft) {
    boolean between = true;
    for (Token token : draft.tokens()) {
      if (between && token.isAny(".", "\\")) {
        return token.start();
      }
      between = token.is(";");
    }
    return -1;
  }
}
