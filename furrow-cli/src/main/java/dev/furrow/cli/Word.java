package dev.furrow.cli;

import dev.furrow.engine.parse.Token;
import dev.furrow.engine.parse.UnfinishedText;
import java.util.List;
import java.util.Optional;
import org.jline.reader.CompletingParsedLine;

/** What a completion replaces: the text from {@code start} up to the cursor. */
record Word(String line, int start, int cursor) implements CompletingParsedLine {
  /** A name with its opening quote, a command, or the last part of a path. */
  static Word at(String line, int cursor) {
    var empty = new Word(line, cursor, cursor);
    Optional<String> path = empty.path();
    if (path.isPresent()) {
      return new Word(line, cursor - path.get().length() + path.get().lastIndexOf('/') + 1, cursor);
    }
    int start =
        empty
            .command()
            .filter(command -> command.text().equals(command.name()))
            .map(Entry.Line::start)
            .or(() -> empty.touched().filter(Token::isName).map(Token::start))
            .orElse(cursor);
    return new Word(line, start, cursor);
  }

  /** The command that the cursor is in, up to the cursor. */
  Optional<Entry.Line> command() {
    return Entry.of(line.substring(0, cursor)).commands().stream()
        .filter(command -> command.end() == cursor)
        .findFirst();
  }

  /** The SQL up to the cursor. A command's argument counts as SQL. */
  UnfinishedText before() {
    String text = line.substring(0, cursor);
    return command()
        .map(command -> command.start() + command.name().length())
        .map(from -> UnfinishedText.of(" ".repeat(from) + text.substring(from)))
        .orElseGet(() -> Entry.of(text).draft());
  }

  private Optional<Token> touched() {
    return before().tokens().stream().filter(token -> token.end() == cursor).findFirst();
  }

  /** The string that is open at the cursor, from its quote on. */
  Optional<String> openString() {
    return touched().map(Token::text).filter(text -> before().open() && text.startsWith("'"));
  }

  /** All of a path up to the cursor, in a string or after a command that takes a file. */
  Optional<String> path() {
    return openString()
        .map(text -> text.substring(1))
        .or(
            () ->
                command()
                    .filter(command -> !command.text().equals(command.name()))
                    .filter(
                        command ->
                            Command.find(command.name()).filter(Command::takesFile).isPresent())
                    .map(
                        command ->
                            command.text().substring(command.name().length()).stripLeading()));
  }

  @Override
  public String word() {
    return line.substring(start, cursor);
  }

  @Override
  public int wordCursor() {
    return cursor - start;
  }

  @Override
  public int wordIndex() {
    return 0;
  }

  @Override
  public List<String> words() {
    return List.of(word());
  }

  /** Candidates come with their quotes. */
  @Override
  public CharSequence escape(CharSequence candidate, boolean complete) {
    return candidate;
  }

  @Override
  public int rawWordCursor() {
    return wordCursor();
  }

  @Override
  public int rawWordLength() {
    return wordCursor();
  }
}
