package dev.furrow.functions;

import static java.util.stream.Collectors.joining;

import dev.furrow.api.Annotation.KeepsKey;
import dev.furrow.api.Annotation.PreservesOrder;
import dev.furrow.api.Column;
import dev.furrow.api.Contract;
import dev.furrow.api.Execution;
import dev.furrow.api.Input;
import dev.furrow.api.Literal;
import dev.furrow.api.Signature;
import dev.furrow.api.SqlType;
import dev.furrow.api.TableFunction;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Adds measures of a text to each row. */
public final class ParseDocuments implements TableFunction {
  private enum Metric {
    WORD_COUNT(SqlType.BIGINT, document -> document.words().size()),
    DISTINCT_WORD_COUNT(SqlType.BIGINT, document -> document.frequencies().size()),
    LETTER_COUNT(SqlType.BIGINT, Document::letterCount),
    CHARACTER_COUNT(SqlType.BIGINT, Document::characterCount),
    LINE_COUNT(SqlType.BIGINT, Document::lineCount),
    AVERAGE_WORD_LENGTH(SqlType.DOUBLE, Document::averageWordLength),
    MOST_COMMON_WORD(SqlType.VARCHAR, Document::mostCommonWord),
    LONGEST_WORD(SqlType.VARCHAR, Document::longestWord);

    @SuppressWarnings("ImmutableEnumChecker") // SqlType is immutable.
    private final SqlType type;

    @SuppressWarnings("ImmutableEnumChecker") // The measures hold no state.
    private final Measure measure;

    Metric(SqlType type, Measure measure) {
      this.type = type;
      this.measure = measure;
    }

    String columnName() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private interface Measure {
    @Nullable Object of(Document document);
  }

  @Override
  public Signature signature() {
    String metrics = Arrays.stream(Metric.values()).map(Metric::columnName).collect(joining(", "));
    return Signature.of("parse_documents", "Adds measures of a text to each row")
        .input("input", "Documents, one a row")
        .clause(
            "METRICS",
            "Any of " + metrics + ". A word is what stands between white space, as it is written")
        .optionalClause("TEXTCOLUMN", "The column of text")
        .output("The input's columns, and one for each metric: NULL for a NULL text")
        .example("FROM parse_documents(ON documents METRICS('word_count', 'most_common_word'))");
  }

  @Override
  public Execution plan(Contract contract) {
    Input input = contract.input();
    Column text = Clauses.column(contract, "TEXTCOLUMN", SqlType::isText, "a column of text");
    contract.output().passThrough(input);
    Map<Column, Metric> metrics = new LinkedHashMap<>();
    for (Literal name : contract.clause("METRICS").values()) {
      Metric metric = Clauses.choice(name, Metric.class);
      metrics.put(contract.output().add(metric.columnName(), metric.type), metric);
    }
    contract.declare(new KeepsKey(input));
    contract.declare(new PreservesOrder(input));

    return Execution.perRow(
        task ->
            (rows, out) -> {
              while (rows.next()) {
                if (!rows.isNull(text)) {
                  var document = new Document(rows.getString(text));
                  metrics.forEach(
                      (column, metric) -> out.setObject(column, metric.measure.of(document)));
                }
                out.emit(rows);
              }
            });
  }
}
