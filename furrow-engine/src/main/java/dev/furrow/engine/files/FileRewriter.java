package dev.furrow.engine.files;

import dev.furrow.api.Sql;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.duckdb.SessionState;
import dev.furrow.engine.duckdb.StoredFileReads;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Nearest;
import dev.furrow.engine.files.FileRequest.Filename;
import dev.furrow.engine.parse.Parser;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.parse.TableSites;
import dev.furrow.engine.parse.TableSites.Site;
import dev.furrow.engine.parse.Token;
import dev.furrow.engine.parse.Tokens;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;

/** Puts the SQL that reads them in the place of bare paths and of {@code read_file}. */
public record FileRewriter(FileTables files, Link link, SessionState state) {
  private static final String FUNCTION = "read_file";

  /** The words by which SQL may name such a file. */
  private static final List<String> SIGNS = List.of("csv", "tsv", "txt", "xls", "ods", FUNCTION);

  /** A statement or an expression. */
  public SqlText rewrite(SqlText text) {
    return mayNameFile(text.toString()) ? rewrite(text, false, text.tokens(), Set.of()) : text;
  }

  /**
   * What follows FROM.
   *
   * @param query that it is part of, which may name columns of its files
   * @param ctes names in lower case that stand for something else
   */
  public SqlText rewriteTable(SqlText table, Tokens query, Set<String> ctes) {
    return mayNameFile(table.toString()) ? rewrite(table, true, query, ctes) : table;
  }

  private SqlText rewrite(SqlText text, boolean followsFrom, Tokens query, Set<String> ctes) {
    Tokens tokens = text.tokens();
    int kind = Parser.kindCreated(tokens);
    boolean isKept = tokens.get(0).is("PREPARE") || (kind > 0 && !tokens.get(kind).is("TABLE"));
    Filename filename = filename(query);
    SqlText result = text;
    int grown = 0;
    int done = 0;
    for (Site site : TableSites.in(tokens, followsFrom)) {
      if (site.start() < done) {
        continue;
      }
      int start = site.start() + grown;
      try {
        Optional<String> table =
            site.isFunction() ? called(site, filename, isKept) : bare(site, filename, isKept, ctes);
        if (table.isPresent()) {
          String sql = site.filledWith(table.get(), alias(site));
          done = site.last().end();
          result = result.substitute(start, done + grown, sql);
          grown += sql.length() - (done - site.start());
        }
      } catch (FurrowException e) {
        throw FurrowException.at(result.placeOfCharacter(start), e.reason(), e.getCause());
      }
    }
    return result;
  }

  private static boolean mayNameFile(String sql) {
    String lower = sql.toLowerCase(Locale.ROOT);
    for (String sign : SIGNS) {
      if (lower.contains(sign)) {
        return true;
      }
    }
    return false;
  }

  private static Filename filename(Tokens query) {
    boolean named = false;
    boolean star = !query.holdsAny("SELECT");
    for (int at = 0; at < query.size(); at++) {
      Token token = query.get(at);
      named |=
          token.isName()
              && token.name().equalsIgnoreCase("filename")
              && !query.get(at - 1).is("AS");
      star |= token.is("*") && query.get(at - 1).isAny("SELECT", "DISTINCT", ",", ".");
    }
    return !named ? Filename.UNUSED : star ? Filename.NAMED_BESIDE_STAR : Filename.NAMED;
  }

  private Optional<String> bare(Site site, Filename filename, boolean isKept, Set<String> ctes) {
    String path = site.name();
    if (!Formats.isTextOrWorkbook(path)) {
      return Optional.empty();
    }
    // As in DuckDB, a table of that name comes first.
    String name = site.last().name().toLowerCase(Locale.ROOT);
    if (ctes.contains(name)
        || site.tokens().tables().ctes().contains(name)
        || state.isTable(name)
        || state.isView(name)
        || (site.first().kind() != Token.Kind.STRING && FileTables.expand(path, link).isEmpty())) {
      return Optional.empty();
    }
    if (!isKept) {
      return files.bare(path, filename, link);
    }
    return Formats.isForDuckDb(path)
        ? Optional.empty()
        : Optional.of(StoredFileReads.sql(arguments(Sql.string(path), List.of(), filename)));
  }

  private Optional<String> called(Site site, Filename filename, boolean isKept) {
    if (!site.name().equalsIgnoreCase(FUNCTION)) {
      return Optional.empty();
    }
    List<TableSites.Argument> all = site.arguments();
    if (all.isEmpty() || !all.get(0).name().isEmpty()) {
      throw FurrowException.of("read_file takes a path first: read_file('path', option := value)");
    }
    String arguments = arguments(all.get(0).value(), all.subList(1, all.size()), filename);
    return Optional.of(
        isKept
            ? StoredFileReads.sql(arguments)
            : files.called(link.value("SELECT " + arguments), link));
  }

  /** SQL for what {@link FileRequest#of} reads. */
  private static String arguments(
      String path, List<TableSites.Argument> options, Filename filename) {
    // The patch leaves out options that are NULL.
    var members =
        new StringJoiner(", ", "CAST(json_merge_patch('{}', json_object(", ")) AS VARCHAR)");
    members.add("'path', " + path).add("'filename', '" + filename + "'");
    members.add("'folders', current_setting('file_search_path')");
    for (TableSites.Argument option : options) {
      String name = option.name().toLowerCase(Locale.ROOT);
      if (!FileOptions.NAMES.contains(name)) {
        throw FurrowException.of(
            name.isEmpty()
                ? "read_file's options have names, as in dates := 'DMY'"
                : "read_file has no option " + name + Nearest.hint(name, FileOptions.NAMES));
      }
      members.add("'" + name + "', " + option.value());
      if (name.equals("types")) {
        members.add("'typed', json_keys(to_json(" + option.value() + "))");
      }
    }
    return members.toString();
  }

  /** DuckDB's: the file's name up to its first dot, or all of a pattern. */
  private static String alias(Site site) {
    String path = site.name();
    if (site.isFunction() || path.contains("*") || path.contains("?") || path.contains("[")) {
      return path;
    }
    for (String part : path.substring(path.lastIndexOf('/') + 1).split("\\.", -1)) {
      if (!part.isEmpty()) {
        return part;
      }
    }
    return path;
  }
}
