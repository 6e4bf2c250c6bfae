package dev.furrow.engine.parse;

import static java.util.stream.Collectors.toSet;

import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Script;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The tokens of one statement, with their brackets paired. */
public final class Tokens {
  /** DuckDB's parser recurses on brackets, and a native stack overflow would end the process. */
  static final int MOST_BRACKETS = 500;

  private static final String GENERATED = "Furrow's own SQL";

  private final List<Token> tokens;
  private final Token end;
  private final int[] closing;

  private final Map<String, String> scalars;

  /** The tokens that do not follow the one before them in any script. */
  private final BitSet seams = new BitSet();

  /** Joins generated SQL and stretches of the user's, which keep their places for errors. */
  public static Tokens of(Object... parts) {
    return join(Arrays.asList(parts), Map.of());
  }

  /** As {@link #of}, with this statement's scalars. */
  Tokens rebuilt(List<Object> parts) {
    return join(parts, scalars);
  }

  private static Tokens join(List<Object> parts, Map<String, String> scalars) {
    List<Token> all = new ArrayList<>();
    var seams = new BitSet();
    for (Object part : parts) {
      seams.set(all.size());
      if (part instanceof Stretch stretch) {
        int first = all.size();
        stretch.statement.seams.get(stretch.from, stretch.to).stream()
            .forEach(seam -> seams.set(first + seam));
        all.addAll(stretch.statement.tokens.subList(stretch.from, stretch.to));
      } else if (!part.toString().isBlank()) {
        all.addAll(Lexer.single(new Script(GENERATED, part.toString())).tokens);
      }
    }
    var joined = new Tokens(all, scalars);
    joined.seams.or(seams);
    return joined;
  }

  /** Some tokens of a statement as it was written. */
  public record Stretch(Tokens statement, int from, int to) {
    public boolean isEmpty() {
      return from == to;
    }

    public Token first() {
      return statement.get(from);
    }

    public Token last() {
      return statement.get(to - 1);
    }

    @Override
    public String toString() {
      return statement.text(from, to).toString();
    }
  }

  Tokens(List<Token> tokens, Map<String, String> scalars) {
    this.tokens = tokens;
    this.scalars = scalars;
    Token last = tokens.get(tokens.size() - 1);
    this.end = new Token(Token.Kind.END, last.script(), last.end(), last.end());
    this.closing = new int[tokens.size()];
    Deque<Integer> open = new ArrayDeque<>();
    for (int i = 0; i < tokens.size(); i++) {
      closing[i] = -1;
      if (opens(i)) {
        open.push(i);
        if (open.size() > MOST_BRACKETS) {
          throw get(i).error("brackets are nested deeper than the limit of " + MOST_BRACKETS);
        }
      } else if (get(i).isAny(")", "]", "}") && !open.isEmpty()) {
        closing[open.pop()] = i;
      }
    }
  }

  /** The token at an index; outside the statement, its end. */
  public Token get(int index) {
    return index >= 0 && index < tokens.size() ? tokens.get(index) : end;
  }

  public int size() {
    return tokens.size();
  }

  public SqlText text() {
    return text(0, size());
  }

  /** The text from one token up to another, with its comments, and with scalars filled in. */
  SqlText text(int from, int to) {
    List<Object> parts = new ArrayList<>();
    int copied = from;
    for (int at = from; at < to && !scalars.isEmpty(); at++) {
      String value = isScalar(at) ? scalars.get(get(at + 1).text().toLowerCase(Locale.ROOT)) : null;
      if (value != null) {
        parts.addAll(List.of(copy(copied, at), " (" + value + ") "));
        copied = at + 2;
      }
    }
    parts.add(copy(copied, to));
    return SqlText.of(parts.toArray());
  }

  private SqlText copy(int from, int to) {
    List<SqlText> parts = new ArrayList<>();
    for (int start = from, stop; start < to; start = stop) {
      int seam = seams.nextSetBit(start + 1);
      stop = seam < 0 ? to : Math.min(to, seam);
      SqlText part = SqlText.copy(get(start).place(), get(stop - 1).end());
      parts.add(isGenerated(start) ? SqlText.of(part.toString()) : part);
    }
    return SqlText.join(" ", parts);
  }

  /** Whether {@code $name} starts here. */
  boolean isScalar(int index) {
    return get(index).is("$")
        && get(index + 1).kind() == Token.Kind.WORD
        && get(index + 1).start() == get(index).end();
  }

  public TableNames tables() {
    return new TableNames(this);
  }

  /** Whether a keyword stands anywhere. */
  public boolean holdsAny(String... keywords) {
    return tokens.stream().anyMatch(token -> token.isAny(keywords));
  }

  /**
   * Every word, quoted name and string in lower case: all that could name a table. A function's
   * name is also there with an opening bracket.
   */
  public Set<String> names() {
    Set<String> names = new HashSet<>(names(0, size()));
    IntStream.range(0, size())
        .filter(at -> get(at).isName() && get(at + 1).is("("))
        .forEach(at -> names.add(get(at).name().toLowerCase(Locale.ROOT) + "("));
    return names;
  }

  /** Whether it names one other than that of plain bytes. */
  public boolean holdsCollation() {
    return IntStream.range(0, size())
        .anyMatch(at -> get(at).is("COLLATE") && !get(at + 1).name().matches("(?i)c|binary"));
  }

  /** Those of the first call of a function, each as text. */
  public List<String> argumentsOf(String function) {
    int open =
        1
            + IntStream.range(0, size())
                .filter(at -> get(at).name().equals(function) && get(at + 1).is("("))
                .findFirst()
                .orElseThrow(() -> FurrowException.of("DuckDB's plan has no call of " + function));
    return items(open).stream().map(Stretch::toString).toList();
  }

  public Stream<String> strings() {
    return tokens.stream().filter(token -> token.kind() == Token.Kind.STRING).map(Token::name);
  }

  Set<String> names(int from, int to) {
    return tokens.subList(from, Math.min(to, size())).stream()
        .filter(token -> token.isName() || token.kind() == Token.Kind.STRING)
        .map(token -> token.name().toLowerCase(Locale.ROOT))
        .collect(toSet());
  }

  /** Whether the tokens from an index are these keywords or symbols. */
  boolean match(int index, String... expected) {
    for (int i = 0; i < expected.length; i++) {
      if (!get(index + i).is(expected[i])) {
        return false;
      }
    }
    return true;
  }

  /** The index after these keywords if they stand here; else the same index. */
  int skip(int index, String... optional) {
    return match(index, optional) ? index + optional.length : index;
  }

  /** Whether every bracket is closed, and none too often. */
  boolean isBalanced() {
    return IntStream.range(0, size()).noneMatch(at -> opens(at) && closing[at] < 0)
        && tokens.stream().filter(token -> token.isAny(")", "]", "}")).count()
            == IntStream.range(0, size()).filter(this::opens).count();
  }

  boolean opens(int index) {
    return get(index).isAny("(", "[", "{");
  }

  /** The index after a token, or after all that it brackets. */
  int after(int index) {
    if (!opens(index)) {
      return index + 1;
    }
    if (closing[index] < 0) {
      throw get(index).error("this bracket is never closed");
    }
    return closing[index] + 1;
  }

  /** What commas divide within the brackets that open at an index. */
  List<Stretch> items(int open) {
    return items(open + 1, after(open) - 1);
  }

  List<Stretch> items(int from, int to) {
    List<Stretch> items = new ArrayList<>();
    int start = from;
    for (int at = from; at <= to && from < to; at = after(at)) {
      if (at == to || get(at).is(",")) {
        items.add(new Stretch(this, start, at));
        start = at + 1;
      }
    }
    return items;
  }

  /** The index after {@code name =>} or {@code name :=} if that stands here; else the same. */
  int afterArgumentName(int index) {
    return get(index).isName() && (match(index + 1, "=", ">") || match(index + 1, ":", "="))
        ? index + 3
        : index;
  }

  /**
   * A column may be named by such a word, and {@code TABLE(} is the standard's spelling of a call.
   */
  boolean startsQuery(int index) {
    Token word = get(index);
    Token next = get(index + 1);
    return !next.isAny(",", ")")
        && (word.isAny("SELECT", "FROM", "WITH", next.is("(") ? "VALUES" : "TABLE")
            || Keywords.isPivot(word));
  }

  /** As {@link #startsQuery}, where a bracket can open nothing but a query. */
  public boolean opensQuery(int index) {
    return get(index).is("(") || startsQuery(index);
  }

  boolean isGenerated(int index) {
    return get(index).script().name().equals(GENERATED);
  }

  /** The index after a name such as {@code catalog.schema.table}. */
  int afterQualifiedName(int index) {
    int at = index + 1;
    while (get(at).is(".") && get(at + 1).isName()) {
      at += 2;
    }
    return at;
  }

  /** {@code (ON} is never valid in DuckDB's own grammar. */
  boolean startsCall(int index) {
    return get(index).isName() && match(index + 1, "(", "ON") && !get(index + 3).is(")");
  }

  /** Which of Furrow's listings is called here, if one is. */
  Optional<Fragment.Listing> listingAt(int index) {
    return match(index + 1, "(", ")")
        ? Arrays.stream(Fragment.Listing.values())
            .filter(listing -> get(index).is("furrow_" + listing))
            .findFirst()
        : Optional.empty();
  }
}
