package dev.furrow.engine.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.furrow.api.Sql;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** What a column's values have shown, and so how it is to be read. */
final class Evidence {
  /** With more, text is no longer a stray among other values, and nothing more need be seen. */
  private static final int MOST_STRAYS = 50;

  private static final CellKind[] TYPED = {
    CellKind.NUMBER, CellKind.MOMENT, CellKind.TIME, CellKind.BOOLEAN
  };

  private final String name;
  private final Map<CellKind, Cell> firsts = new EnumMap<>(CellKind.class);
  private final Map<CellKind, long[]> counts = new EnumMap<>(CellKind.class);
  private final NumberEvidence numbers = new NumberEvidence();
  private final MomentEvidence moments = new MomentEvidence();
  private final Set<String> missing = new TreeSet<>();
  private boolean isSettled;
  private boolean hasNumbers;
  private boolean hasSpaces;
  private boolean hasSheetNumbers;
  private long specials;

  Evidence(String name) {
    this.name = name;
    for (CellKind kind : CellKind.values()) {
      counts.put(kind, new long[1]);
    }
  }

  String name() {
    return name;
  }

  /** False if the value is sure to show nothing new. */
  boolean add(Records row, int column, FileBytes file) {
    byte[] bytes = row.bytes();
    int from = row.start(column);
    int to = row.end(column);
    if (from < to && isSettled) {
      return false;
    }
    int written = to - from;
    while (from < to && bytes[from] == ' ') {
      from++;
    }
    while (from < to && bytes[to - 1] == ' ') {
      to--;
    }
    boolean ofSheet = file.isSheet() && !row.isQuoted(column);
    boolean unusual = to - from < written;
    hasSpaces |= unusual;
    CellKind kind;
    if (from == to) {
      kind = CellKind.EMPTY;
    } else if (hasNumbers && numbers.addUsual(bytes, from, to)) {
      kind = CellKind.NUMBER;
    } else if (moments.addUsual(bytes, from, to)) {
      kind = CellKind.MOMENT;
    } else {
      unusual = true;
      var cell = new Cell(file, row.line(), new String(bytes, from, to - from, UTF_8));
      kind = add(cell, Moment.ofIso(bytes, from, to), ofSheet);
      firsts.putIfAbsent(kind, cell);
      hasNumbers |= kind == CellKind.NUMBER;
      isSettled = count(CellKind.TEXT) > MOST_STRAYS;
    }
    counter(kind)[0]++;
    hasSheetNumbers |= ofSheet && kind == CellKind.NUMBER;
    return unusual;
  }

  private CellKind add(Cell cell, @Nullable Moment iso, boolean ofSheet) {
    if (iso == null && numbers.add(cell, ofSheet)) {
      return CellKind.NUMBER;
    }
    Moment moment = iso != null ? iso : Moment.of(cell.text());
    if (moment != null) {
      moments.add(moment, cell);
      return moment.kind();
    }
    if (Numeral.isSpecial(cell.text())) {
      numbers.addSpecial(cell);
      specials++;
      return CellKind.NUMBER;
    }
    CellKind kind = CellKind.ofWord(cell.text());
    if (kind == CellKind.MISSING) {
      missing.add(cell.text());
    }
    return kind;
  }

  private long count(CellKind kind) {
    return counter(kind)[0];
  }

  private long[] counter(CellKind kind) {
    return requireNonNull(counts.get(kind));
  }

  private Cell first(CellKind kind) {
    return requireNonNull(firsts.get(kind));
  }

  /** The kind of all its values; TEXT if they are of several, and EMPTY if there are none. */
  CellKind kind() {
    CellKind usual = usualTypedKind();
    if (strayFrom(usual) != null) {
      return CellKind.TEXT;
    }
    if (count(usual) == 0) {
      return missing.isEmpty() ? CellKind.EMPTY : CellKind.TEXT;
    }
    // Nan is also a name.
    return usual == CellKind.NUMBER && (numbers.hasCode() || specials == count(usual))
        ? CellKind.TEXT
        : usual;
  }

  private CellKind usualTypedKind() {
    CellKind usual = TYPED[0];
    for (CellKind kind : TYPED) {
      usual = count(kind) > count(usual) ? kind : usual;
    }
    return usual;
  }

  private @Nullable Cell strayFrom(CellKind usual) {
    Cell stray = firsts.get(CellKind.TEXT);
    for (CellKind kind : TYPED) {
      stray = stray == null && kind != usual ? firsts.get(kind) : stray;
    }
    return stray;
  }

  boolean isEverEmpty() {
    return count(CellKind.EMPTY) > 0;
  }

  /** Changes when a value shows something new. */
  int state() {
    return Objects.hash(kind(), missing.size(), hasSpaces, numbers.state(), moments.state());
  }

  void addHabits(Set<Character> decimals, Set<Moment.Order> orders) {
    if (kind() == CellKind.NUMBER) {
      numbers.addHabit(decimals);
    } else if (kind() == CellKind.MOMENT) {
      moments.addHabit(orders);
    }
  }

  /** Whether some of its values follow one convention, and some another. */
  boolean isDivided() {
    return (kind() == CellKind.NUMBER && numbers.isDivided())
        || (kind() == CellKind.MOMENT && moments.isDivided());
  }

  /** Whether SQL can notice each later value that a sample would have it misread. */
  boolean canBeGuarded(FileOptions options) {
    String type = options.typeOf(name);
    if (!type.isEmpty()) {
      return isText(type);
    }
    if (kind() == CellKind.NUMBER) {
      return numbers.canBeGuarded();
    }
    return (kind() != CellKind.MOMENT && kind() != CellKind.TIME) || moments.canBeGuarded(options);
  }

  private static boolean isText(String type) {
    return type.matches("(?i)VARCHAR|TEXT|STRING");
  }

  Conversion conversion(Habits habits, boolean sampled, Notes notes) {
    String type = habits.options().typeOf(name);
    var wanted = new Wanted(name, text(), type, sampled, habits, notes);
    if (!type.isEmpty()) {
      return isText(type) ? Conversion.TEXT : asked(wanted);
    }
    CellKind kind = kind();
    if (kind == CellKind.TEXT || kind == CellKind.EMPTY) {
      warnOfStray(wanted);
      return Conversion.TEXT;
    }
    if (kind == CellKind.NUMBER && first(kind).file().isSheet() && !hasSheetNumbers) {
      return wanted.asText(
          first(kind),
          "is stored as text",
          "for numbers use " + notes.callWithType(name, "DOUBLE"));
    }
    return typed(wanted, kind);
  }

  private Conversion typed(Wanted wanted, CellKind kind) {
    Conversion conversion;
    if (kind == CellKind.NUMBER) {
      conversion = numbers.conversion(wanted, first(kind));
    } else if (kind != CellKind.BOOLEAN) {
      conversion = moments.conversion(wanted, kind);
    } else if (wanted.isAsWritten() && !wanted.sampled()) {
      conversion = Conversion.direct("BOOLEAN");
    } else {
      String text = wanted.text();
      conversion =
          Conversion.of(text, Conversion.cast(text, "BOOLEAN"), "strlen(" + text + ") < 4");
    }
    if (!missing.isEmpty() && !conversion.value().isEmpty()) {
      wanted
          .notes()
          .warn(
              first(CellKind.MISSING),
              "%s in column %s is read as NULL; to keep it use %s",
              name,
              wanted.notes().callWithType(name, "VARCHAR"));
    }
    return conversion;
  }

  /** A type that has no spellings of its own here is DuckDB's to cast to. */
  private Conversion asked(Wanted wanted) {
    String type = wanted.type();
    CellKind kind = CellKind.TEXT;
    if (type.matches(
        "(?i)\\w*INT(\\d*|EGER)|LONG|SHORT|DOUBLE.*|FLOAT.*|REAL|DECIMAL.*|NUMERIC.*")) {
      kind = CellKind.NUMBER;
    } else if (type.matches("(?i)DATE|DATETIME|TIMESTAMP[\\w ]*")) {
      kind = CellKind.MOMENT;
    } else if (type.equalsIgnoreCase("TIME")) {
      kind = CellKind.TIME;
    }
    Cell stray = kind == CellKind.TEXT ? null : strayFrom(kind);
    if (stray != null) {
      return wanted.asText(stray, kind == CellKind.NUMBER ? "is no number" : "is no date or time");
    }
    return kind != CellKind.TEXT && count(kind) > 0
        ? typed(wanted, kind)
        : Conversion.of(wanted.text(), Conversion.cast(wanted.text(), type), "");
  }

  private void warnOfStray(Wanted wanted) {
    CellKind usual = usualTypedKind();
    Cell stray = strayFrom(usual);
    long strays = count(CellKind.TEXT) - count(usual);
    for (CellKind kind : TYPED) {
      strays += count(kind);
    }
    if (stray != null
        && strays <= MOST_STRAYS
        && strays < count(usual)
        && !(usual == CellKind.NUMBER && numbers.hasCode())) {
      wanted.asText(stray, "is unlike " + first(usual).shown() + " and most other values");
    }
  }

  private String text() {
    String column = Sql.identifier(name);
    String text = hasSpaces ? "nullif(trim(" + column + ", ' '), '')" : column;
    return missing.isEmpty()
        ? text
        : "CASE WHEN %1$s NOT IN (%2$s) THEN %1$s END"
            .formatted(text, String.join(", ", missing.stream().map(Sql::string).toList()));
  }
}
