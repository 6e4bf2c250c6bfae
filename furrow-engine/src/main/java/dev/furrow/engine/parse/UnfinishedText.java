package dev.furrow.engine.parse;

import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Script;
import java.util.ArrayList;
import java.util.List;

/**
 * A text that is still being typed, as the lexer sees it.
 *
 * @param tokens with the semicolons. A string or a quoted name that is still open is the last
 * @param open whether it ends within a string, a quoted name or a block comment
 */
public record UnfinishedText(List<Token> tokens, boolean open) {
  public static UnfinishedText of(String text) {
    var script = new Script("", text.replace('\0', ' '));
    var lexer = new Lexer(script);
    List<Token> tokens = new ArrayList<>();
    try {
      for (Token token = lexer.next(); token.kind() != Token.Kind.END; token = lexer.next()) {
        tokens.add(token);
      }
      return new UnfinishedText(tokens, false);
    } catch (FurrowException unclosed) {
      int start = unclosed.place().orElseThrow().offset();
      if (!text.startsWith("/*", start)) {
        Token.Kind kind = text.charAt(start) == '"' ? Token.Kind.QUOTED_NAME : Token.Kind.STRING;
        tokens.add(new Token(kind, script, start, text.length()));
      }
      return new UnfinishedText(tokens, true);
    }
  }

  /** Whether no statement in it lacks its end. */
  public boolean isComplete() {
    return !open && (tokens.isEmpty() || tokens.get(tokens.size() - 1).is(";"));
  }
}
