package dev.furrow.bench;

import static dev.furrow.bench.Bench.literal;
import static dev.furrow.bench.Table.count;

import java.io.IOException;
import java.sql.SQLException;
import java.util.List;

/**
 * The four workloads of Große, Lehner and May, on documents of 1,000 characters in two made-up
 * languages.
 */
record PatternsSuite(Bench bench) {
  private static final long CLICKS_FOR_A_DOCUMENT = 100;

  private static final String DOCUMENTS =
      """
        SELECT range // 5 AS document, ['en', 'fr'][1 + document %% 2] AS lang,
          translate(array_to_string([md5(range || '.' || n) FOR n IN range(32)], '')[:1000], '0123456789abcdef', if(lang = 'en', 'eetaoinshrdlwyg ', 'eeeasitnrulodcq ')) AS text
        FROM range(%s)""";
  private static final String VOTE =
      """
      SELECT count_if(vote = lang) FROM (SELECT lang, mode(prediction) AS vote
        FROM naive_bayes_classify(ON letter_counts(ON %s TEXTCOLUMN('text')) ON model DIMENSION) GROUP BY document, lang)""";
  private static final String FIT =
      "SELECT round(sum(log_likelihood) / 1e3) FROM gaussian_mixture(ON letters %s COMPONENTS(5) ASSIGNMENT('hard') TOLERANCE(0) MAX_ITERATIONS(10))";

  void run() throws SQLException, IOException {
    String documents =
        literal(
            bench
                .duckDb()
                .fileOf(
                    DOCUMENTS.formatted(documents()),
                    bench.data().resolve("texts-" + documents() + ".parquet")));
    String letters =
        "(SELECT * EXCLUDE (text, document) FROM letter_counts(ON %s TEXTCOLUMN('text')))"
            .formatted(documents);
    bench
        .furrow()
        .run(
            "CREATE TABLE letters AS FROM %s; CREATE TABLE model AS FROM naive_bayes_train(ON letters LABEL('lang'))"
                .formatted(letters));
    compare(
        "Single pass: count and train",
        "SELECT round(sum(mean + stddev), 3) FROM naive_bayes_train(ON %s LABEL('lang'))"
            .formatted(letters),
        bench.floor("SELECT lang, text FROM " + documents));
    compare(
        "Cross apply: count, classify and vote",
        VOTE.formatted(documents),
        bench.floor("FROM " + documents));
    Runner scan = Floor.of(sql -> withThreads(bench.threads(), sql).run(), List.of("FROM letters"));
    compare("Repeated pass: ten rounds", FIT.formatted(""), scan);
    compare("Both: ten rounds for each language", FIT.formatted("PARTITION BY lang"), scan);
  }

  private long documents() {
    return Math.max(100, bench.rows() / CLICKS_FOR_A_DOCUMENT);
  }

  private void compare(String pattern, String sql, Runner floor) throws SQLException, IOException {
    String work =
        "%s, %s documents, %s threads".formatted(pattern, count(documents()), bench.threads());
    bench
        .race(Entrant.thorough(work, withThreads(bench.threads(), sql)))
        .against("Furrow, 1 thread, not pinned", withThreads(1, sql))
        .floor(floor)
        .run();
  }

  private Runner withThreads(int threads, String sql) {
    return bench.furrow().asked("SET threads = " + threads + "; " + sql);
  }
}
