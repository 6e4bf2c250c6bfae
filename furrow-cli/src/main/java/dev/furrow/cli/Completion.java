package dev.furrow.cli;

import dev.furrow.api.Sql;
import dev.furrow.engine.parse.Token;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jline.reader.Candidate;

/** Finds what one word may become. */
final class Completion {
  private static final List<String> IN_A_CALL =
      List.of("ON", "PARTITION BY", "ORDER BY", "DIMENSION");
  private static final List<String> LISTINGS = List.of("furrow_profile", "furrow_tables");

  private final Names names;
  private final Word word;
  private final String typed;
  private final Map<String, Candidate> found = new LinkedHashMap<>();

  Completion(Names names, Word word) {
    this.names = names;
    this.word = word;
    this.typed = word.word();
  }

  Collection<Candidate> candidates() {
    Optional<String> path = word.path();
    Optional<Entry.Line> command = word.command();
    if (path.isPresent()) {
      offerFiles(path.get());
    } else if (command.isPresent()) {
      offerFor(command.get());
    } else if (!word.before().open() || typed.startsWith("\"")) {
      offerFor(WordContext.of(word));
    }
    return found.values();
  }

  private void offerFiles(String path) {
    boolean quoted = word.openString().isPresent();
    boolean closes = quoted && !word.line().startsWith("'", word.cursor());
    for (String name : FilePaths.namesAfter(quoted ? path.replace("''", "'") : path)) {
      String text = quoted ? name.replace("'", "''") : name;
      add(text + (closes && !name.endsWith("/") ? "'" : ""), name, "files");
    }
  }

  private void offerFor(Entry.Line line) {
    if (word.start() == line.start()) {
      offerPlain(Command.allSpellings().stream());
      return;
    }
    switch (Command.find(line.name()).orElse(Command.HELP)) {
      case SCHEMA -> offerTables(WordContext.of(word));
      case FUNCTIONS -> offerNames(names.tableFunctions(), "functions");
      case MODE ->
          offerPlain(
              Arrays.stream(Display.Mode.values())
                  .map(mode -> mode.name().toLowerCase(Locale.ROOT)));
      case TIMER -> offerPlain(Stream.of("on", "off"));
      default -> {}
    }
  }

  private void offerFor(WordContext around) {
    Optional<String> call = around.call();
    if (around.at() == 0) {
      offerKeywords(Vocabulary.FIRST);
    } else if (around.follows("FUNCTION", "PROCEDURE", "CALL")) {
      offerNames(names.tableFunctions(), "functions");
    } else if (around.wantsTable()) {
      offerSources(around);
    } else if (around.qualifier().isPresent()) {
      List<String> own = columnsOf(around.sourcesCalled(around.qualifier().get()));
      // The alias of a subquery, a CTE or a call stands for some of the statement's columns.
      offerNames(own.isEmpty() ? columnsIn(around) : own, "columns");
    } else if (call.isPresent() && !around.follows("BY", ",", "PARTITION", "ORDER")) {
      offerFunctions(names.clauses(call.get()).stream().map(this::inTypedCase).toList(), "clauses");
      offerKeywords(IN_A_CALL);
    } else if (around.justCalled().filter(this::isTableFunction).isPresent()) {
      offerKeywords(List.of("ON"));
    } else {
      offerOperands(around);
    }
  }

  private boolean isTableFunction(String name) {
    return names.tableFunctions().stream().anyMatch(name::equalsIgnoreCase);
  }

  private void offerSources(WordContext around) {
    offerTables(around);
    if (around.qualifier().isEmpty()) {
      offerNames(around.definedTables(), "tables");
      if (around.follows("FROM", "JOIN", "ON", ",")) {
        offerFunctions(names.tableFunctions(), "functions");
        if (found.isEmpty()) {
          offerFunctions(names.sqlFunctions(true), "functions");
          offerFunctions(LISTINGS, "functions");
        }
      } else if (around.follows("DESCRIBE")) {
        offerKeywords(List.of("FUNCTION", "SELECT", "FROM"));
      }
    }
  }

  private void offerTables(WordContext around) {
    String within = around.qualifier().orElse("");
    for (Names.Column column : names.columns()) {
      boolean inDatabase = column.database().equalsIgnoreCase(within);
      if (column.schema().equals("main")) {
        boolean reached = within.isEmpty() || inDatabase || within.equalsIgnoreCase("main");
        offerNames(reached ? List.of(column.table()) : List.of(), "tables");
      } else if (column.schema().equalsIgnoreCase(within)) {
        offerNames(List.of(column.table()), "tables");
      } else if (within.isEmpty() || inDatabase) {
        offerName(column.schema(), ".", "schemas");
      }
    }
  }

  /** There are hundreds of functions and rare keywords, which must not bury a column. */
  private void offerOperands(WordContext around) {
    offerNames(columnsIn(around), "columns");
    boolean hasColumn = !found.isEmpty();
    if (typed.isEmpty() || (hasColumn && around.follows("BY", ",", "="))) {
      return;
    }
    Vocabulary keywords = names.keywords();
    offerKeywords(keywords.all().stream().filter(keywords::standsOut).toList());
    if (!hasColumn) {
      offerFunctions(names.sqlFunctions(false), "functions");
    }
    if (found.isEmpty()) {
      offerKeywords(keywords.all());
      offerTables(around);
    }
  }

  /** Before the statement names a table, those of all tables. */
  private List<String> columnsIn(WordContext around) {
    List<String> columns = columnsOf(around.sources());
    if (columns.isEmpty()) {
      names.columns().forEach(column -> columns.add(column.name()));
    }
    columns.addAll(around.aliases());
    return columns;
  }

  private List<String> columnsOf(List<Token> sources) {
    List<Names.Column> known = names.columns();
    List<String> columns = new ArrayList<>();
    for (Token source : sources) {
      String name = source.name();
      if (source.kind() == Token.Kind.STRING) {
        columns.addAll(names.columnsOfFile(name));
      } else {
        known.stream()
            .filter(column -> column.table().equalsIgnoreCase(name))
            .forEach(column -> columns.add(column.name()));
      }
    }
    return columns;
  }

  private void offerNames(List<String> all, String group) {
    all.forEach(name -> offerName(name, "", group));
  }

  private void offerFunctions(List<String> all, String group) {
    all.stream()
        .filter(name -> startsWith(name, typed))
        .forEach(name -> add(name + "(", name, group));
  }

  private void offerName(String name, String after, String group) {
    boolean quoted = typed.startsWith("\"");
    String text = quoted ? Sql.identifier(name) : names.keywords().quoteIfNeeded(name);
    if (startsWith(quoted ? text : name, typed)) {
      boolean closed = quoted && word.line().startsWith("\"", word.cursor());
      add(closed ? text.substring(0, text.length() - 1) : text + after, text, group);
    }
  }

  private String inTypedCase(String upper) {
    return typed.equals(typed.toUpperCase(Locale.ROOT)) ? upper : upper.toLowerCase(Locale.ROOT);
  }

  private void offerKeywords(Collection<String> keywords) {
    keywords.stream()
        .filter(keyword -> startsWith(keyword, typed))
        .map(this::inTypedCase)
        .forEach(keyword -> add(keyword + " ", keyword, "keywords"));
  }

  private void offerPlain(Stream<String> words) {
    words.filter(each -> each.startsWith(typed)).forEach(each -> add(each + " ", each, "commands"));
  }

  private void add(String text, String shown, String group) {
    if (text.chars().noneMatch(Controls::steers)) {
      found.putIfAbsent(shown, new Candidate(text, shown, group, null, null, null, false));
    }
  }

  static boolean startsWith(String text, String start) {
    return text.regionMatches(true, 0, start, 0, start.length());
  }
}
