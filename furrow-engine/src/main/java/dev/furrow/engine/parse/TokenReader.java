package dev.furrow.engine.parse;

/** A place in a statement, for parsers that read it from left to right. */
final class TokenReader {
  final Tokens tokens;
  int at;

  TokenReader(Tokens tokens, int at) {
    this.tokens = tokens;
    this.at = at;
  }

  Token peek() {
    return tokens.get(at);
  }

  boolean accept(String... keywords) {
    int before = at;
    at = tokens.skip(at, keywords);
    return at > before;
  }

  void expect(String... keywords) {
    if (!accept(keywords)) {
      throw peek().expected(String.join(" ", keywords));
    }
  }

  Token name(String what) {
    if (!peek().isName()) {
      throw peek().expected(what);
    }
    return tokens.get(at++);
  }

  /** Reads {@code (item, ...)}. */
  void bracketed(Runnable item) {
    expect("(");
    do {
      item.run();
    } while (accept(","));
    expect(")");
  }

  /** Steps up to one of these tokens, outside any brackets, and gives the text on the way. */
  SqlText until(String what, String... ends) {
    int start = at;
    while (at < tokens.size() && !peek().isAny(ends)) {
      at = tokens.after(at);
    }
    if (at == start) {
      throw peek().expected(what);
    }
    return tokens.text(start, at);
  }
}
