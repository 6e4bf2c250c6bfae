package dev.furrow.engine.parse;

import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Place;
import dev.furrow.engine.error.Script;

/** A token of a script, from {@code start} up to {@code end}. */
public record Token(Kind kind, Script script, int start, int end) {
  public enum Kind {
    WORD,
    QUOTED_NAME,
    STRING,
    NUMBER,
    SYMBOL,
    END
  }

  public String text() {
    return script.text().substring(start, end);
  }

  /** Whether this is the keyword or the symbol. */
  public boolean is(String expected) {
    return end - start == expected.length()
        && script.text().regionMatches(true, start, expected, 0, expected.length());
  }

  public boolean isAny(String... expected) {
    for (String each : expected) {
      if (is(each)) {
        return true;
      }
    }
    return false;
  }

  public boolean isName() {
    return kind == Kind.WORD || kind == Kind.QUOTED_NAME;
  }

  /** The text without its quotes. */
  public String name() {
    String text = text();
    if (text.length() < 2 || (text.charAt(0) != '"' && text.charAt(0) != '\'')) {
      return text;
    }
    String quote = text.substring(0, 1);
    return text.substring(1, text.length() - 1).replace(quote + quote, quote);
  }

  public Place place() {
    return script.at(start);
  }

  public FurrowException error(String message) {
    return FurrowException.at(place(), message);
  }

  FurrowException expected(String what) {
    return error("expected " + what + ", found " + (kind == Kind.END ? "the end" : text()));
  }
}
