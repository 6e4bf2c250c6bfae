package dev.furrow.engine;

import static dev.furrow.engine.TestFunction.count;
import static dev.furrow.engine.TestFunction.f;
import static org.assertj.core.api.Assertions.assertThat;

import dev.furrow.api.Aggregate;
import dev.furrow.api.Annotation;
import dev.furrow.api.Column;
import dev.furrow.api.Execution;
import dev.furrow.api.FunctionException;
import dev.furrow.api.Input;
import dev.furrow.api.RowCursor;
import dev.furrow.api.RowFunction;
import dev.furrow.api.RowWriter;
import dev.furrow.api.RunningAggregate;
import dev.furrow.api.Slice;
import dev.furrow.api.SqlType;
import dev.furrow.api.Task;
import dev.furrow.engine.session.Options;
import java.io.IOException;
import java.nio.DoubleBuffer;
import java.nio.LongBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a function's author can rely on. */
final class FunctionApiTest {
  private static final String NUMBERS = "(SELECT range AS n, range % 3 AS k FROM range(100000))";

  private static List<String> run(TestFunction function, String sql) {
    try (var database = new TestDatabase(function)) {
      return database.run(sql);
    }
  }

  private static String error(TestFunction function, String sql) {
    try (var database = new TestDatabase(function)) {
      return database.error(sql);
    }
  }

  @Test
  void slicesCoverAGroupThatSpilled() {
    TestFunction sums =
        f(
            contract -> {
              Column n = contract.input().read("n");
              Column key = contract.input().keys().get(0);
              Column tenfold = contract.output().add("tenfold", SqlType.BIGINT);
              Column whole = contract.output().add("whole", SqlType.BIGINT);
              Column floating = contract.output().add("floating", SqlType.DOUBLE);
              return Execution.perGroup(
                  task ->
                      (group, out) -> {
                        long longs = 0;
                        double doubles = 0;
                        for (Slice slice = group.rows().nextSlice();
                            slice != null;
                            slice = group.rows().nextSlice()) {
                          LongBuffer exact = slice.longs(n);
                          DoubleBuffer rounded = slice.doubles(n);
                          for (int i = 0; i < slice.size(); i++) {
                            longs += exact.get(i);
                            doubles += rounded.get(i);
                          }
                        }
                        out.setLong(tenfold, 10 * group.key().getLong(key))
                            .setLong(whole, longs)
                            .setDouble(floating, doubles)
                            .emit();
                      });
            });
    try (var database =
        new TestDatabase(Options.defaults().withMemory(TestDatabase.TINY_MEMORY), sums)) {
      assertThat(
              database.difference(
                  "FROM f(ON " + NUMBERS + " PARTITION BY k)",
                  "SELECT 10 * k, sum(n), sum(n)::DOUBLE FROM " + NUMBERS + " GROUP BY k"))
          .isEmpty();
    }
  }

  @Test
  void aRowFunctionFinishesOnceForEachInstanceAndSeesItsDimension() {
    TestFunction totals =
        f(
            contract -> {
              Column seen = contract.output().add("seen", SqlType.BIGINT);
              Column known = contract.output().add("known", SqlType.BIGINT);
              Input dimension = contract.inputs().get(1);
              return Execution.perRow(
                  task ->
                      new RowFunction() {
                        long total;

                        @Override
                        public void process(RowCursor rows, RowWriter out) {
                          total += count(rows);
                        }

                        @Override
                        public void finish(RowWriter out) {
                          out.setLong(seen, total)
                              .setLong(known, count(task.rows(dimension)))
                              .emit();
                        }
                      });
            });
    assertThat(
            run(
                totals,
                "SELECT count(*), sum(seen), min(known), max(known) FROM f(ON "
                    + NUMBERS
                    + " ON range(7) DIMENSION)"))
        .containsExactly("3\t100000\t7\t7");
    assertThat(
            run(
                totals,
                "SELECT count(*), sum(seen) FROM f(ON range(0) PARTITION BY ANY ON range(7) DIMENSION)"))
        .containsExactly("3\t0");
  }

  @Test
  void aWholeSliceIsEmittedAtOnceWithAValueForEachRow() {
    TestFunction copies =
        f(
            contract -> {
              Column n = contract.input().read("n");
              int skipped = (int) contract.clause("X").value().asLong();
              contract.output().addKeys(contract.input());
              contract.output().passThrough(contract.input(), "n");
              Column small = contract.output().add("small", SqlType.INTEGER);
              Column floating = contract.output().add("floating", SqlType.DOUBLE);
              contract.output().add("unset", SqlType.VARCHAR);
              return Execution.perGroup(
                  task ->
                      (group, out) -> {
                        for (Slice slice = group.rows().nextSlice();
                            slice != null;
                            slice = group.rows().nextSlice()) {
                          out.setLongs(small, slice.longs(n).position(skipped))
                              .setDoubles(floating, slice.doubles(n))
                              .emitAll(slice);
                        }
                      });
            });
    try (var database = new TestDatabase(copies)) {
      assertThat(
              database.difference(
                  "FROM f(ON " + NUMBERS + " PARTITION BY k X(0))",
                  "SELECT k, n, n, n::DOUBLE, NULL FROM " + NUMBERS))
          .isEmpty();
      assertThat(database.error("FROM f(ON " + NUMBERS + " PARTITION BY n // 5 X(1))"))
          .contains("4 values for 5 rows");
    }
  }

  @Test
  void aCombinerShrinksGroupsBeforeTheyMove() {
    TestFunction sums =
        f(
            contract -> {
              Column n = contract.input().read("n");
              contract.output().addKeys(contract.input());
              Column total = contract.output().add("total", SqlType.BIGINT);
              return Execution.perGroup(
                      task -> (group, out) -> out.setLong(total, sum(group.rows(), n)).emit())
                  .withCombiner(task -> (rows, out) -> out.setLong(n, sum(rows, n)).emit(rows));
            });
    assertThat(
            run(
                sums,
                "FROM f(ON "
                    + NUMBERS
                    + " PARTITION BY k) ORDER BY k; SELECT rows_in < 100 FROM furrow_profile() WHERE operator = 'Repartition'"))
        .containsExactly("0\t1666683333", "1\t1666616667", "2\t1666650000", "true");
  }

  private static long sum(RowCursor rows, Column column) {
    long sum = 0;
    while (rows.next()) {
      sum += rows.getLong(column);
    }
    return sum;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "count|n",
        "sum|n",
        "sum|9223372036854775807 - n",
        "sum|n / 4",
        "avg|n",
        "min|-n::DOUBLE",
        "max|DATE '2000-01-01' + n::INTEGER",
        "sum|n::DECIMAL(9, 2)",
        "max|'x' || n",
        "median|n",
        "list|n",
        "bit_xor|n"
      })
  void runningAggregatesEqualSql(String name, String value) {
    TestFunction running =
        f(
            contract -> {
              Column v = contract.input().read("v");
              Aggregate aggregate = contract.aggregate(name, v.type());
              contract.output().addKeys(contract.input());
              Column result = contract.output().add("result", aggregate.result().type());
              return Execution.perGroup(
                  task -> {
                    RunningAggregate state = task.start(aggregate);
                    return (group, out) -> {
                      state.reset();
                      for (RowCursor rows = group.rows(); rows.next(); ) {
                        state.add(rows, v);
                      }
                      out.set(result, state.result(), aggregate.result()).emit();
                    };
                  });
            });
    try (var database = new TestDatabase(running)) {
      database.run(
          "CREATE TABLE t AS SELECT n, n %% 3 AS k, CASE WHEN k > 0 AND n <> 4 THEN %s END AS v FROM range(9000) r(n)"
              .formatted(value));
      assertThat(
              database.difference(
                  "FROM f(ON t PARTITION BY k ORDER BY n)",
                  "SELECT k, %s(v ORDER BY n) FROM t GROUP BY k".formatted(name)))
          .isEmpty();
    }
  }

  @Test
  void anUnknownAggregateIsRefusedAtPlanTime() {
    TestFunction wrong =
        f(
            contract -> {
              contract.aggregate("sum", SqlType.VARCHAR);
              throw new AssertionError("not reached");
            });
    assertThat(error(wrong, "FROM f(ON range(1))")).contains("sum(VARCHAR)");
  }

  @Test
  void annotationsChooseTheSplitTheOrderAndTheMerge() {
    TestFunction firsts =
        f(
            contract -> {
              Input input = contract.input();
              var byKey = new Annotation.Split.By(List.of("k"));
              contract.declare(new Annotation.Partition(input, byKey, byKey));
              contract.declare(
                  new Annotation.ExpectSorting(input, List.of(new Annotation.Sort("n", true))));
              contract.declare(new Annotation.Merge("SELECT list(n ORDER BY n) AS firsts FROM o"));
              contract.output().passThrough(input, "n");
              return Execution.perGroup(
                  task ->
                      (group, out) -> {
                        group.rows().next();
                        out.emit(group.rows());
                      });
            });
    assertThat(run(firsts, "FROM f(ON " + NUMBERS + ")")).containsExactly("[99997, 99998, 99999]");
  }

  @Test
  void rowsOfTwoInputsPassThroughTogether() {
    TestFunction zip =
        f(
            contract -> {
              Input second = contract.inputs().get(1);
              contract.output().passThrough(contract.input());
              contract.output().passThrough(second, "label");
              return Execution.perGroup(
                  task ->
                      (group, out) -> {
                        for (RowCursor rows = group.rows(), labels = group.rows(second);
                            rows.next(); ) {
                          if (labels.next()) {
                            out.emit(rows, labels);
                          } else {
                            out.emit(rows);
                          }
                        }
                      });
            });
    assertThat(
            run(
                zip,
                "FROM f(ON (FROM (VALUES ('b'), ('a')) v(label)) AS b DIMENSION ORDER BY label ON range(5) PARTITION BY range % 2 ORDER BY range) ORDER BY 1"))
        .containsExactly("0\ta", "1\ta", "2\tb", "3\tb", "4\tNULL");
  }

  @Test
  void aTasksFolderAndInstanceEndWithItEvenOnFailure() {
    List<Path> folders = new CopyOnWriteArrayList<>();
    var open = new AtomicInteger();
    final class Writing implements RowFunction, AutoCloseable {
      Writing(Task task) throws IOException {
        folders.add(Files.writeString(task.temporaryFolder().resolve("notes"), "x").getParent());
        open.incrementAndGet();
      }

      @Override
      public void process(RowCursor rows, RowWriter out) {
        throw new FunctionException("no luck");
      }

      @Override
      public void close() {
        open.decrementAndGet();
      }
    }
    try (var database =
        new TestDatabase(
            f(
                contract -> {
                  contract.output().add("x", SqlType.BIGINT);
                  return Execution.perRow(Writing::new);
                }))) {
      assertThat(database.error("FROM f(ON range(5))")).startsWith("f: no luck");
      assertThat(folders).isNotEmpty().doesNotHaveDuplicates().noneMatch(Files::exists);
      assertThat(open).hasValue(0);
    }
  }

  @Test
  void misuseOfARowIsAnErrorThatNamesTheColumn() {
    Map<String, BiConsumer<RowCursor, Column>> misuses =
        Map.of(
            "call next() first", RowCursor::isNull,
            "n is NULL; ask isNull before getLong",
                (rows, n) -> {
                  rows.next();
                  rows.getLong(n);
                },
            "getString cannot read n, which is INTEGER",
                (rows, n) -> {
                  rows.next();
                  rows.getString(n);
                });
    misuses.forEach(
        (message, misuse) -> {
          TestFunction wrong =
              f(
                  contract -> {
                    Column n = contract.input().read("n");
                    contract.output().add("x", SqlType.BIGINT);
                    return Execution.perRow(task -> (rows, out) -> misuse.accept(rows, n));
                  });
          assertThat(error(wrong, "FROM f(ON (SELECT NULL::INTEGER AS n))")).contains(message);
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"TINYINT", "UTINYINT", "DECIMAL(3, 1)", "DATE", "VARCHAR", "INTEGER[]"})
  void aValueThatDoesNotFitIsRefused(String type) {
    TestFunction wrong =
        f(
            contract -> {
              Column x = contract.output().add("x", contract.type(type));
              return Execution.perRow(task -> (rows, out) -> out.setObject(x, 300).emit());
            });
    assertThat(error(wrong, "FROM f(ON range(1))")).contains("cannot hold", "300");
  }

  @Test
  void aClauseThatTheFunctionIgnoresIsRefused() {
    assertThat(error(TestFunction.same(), "FROM same(ON range(1) X(1))"))
        .contains("X has no use", "column 23");
  }
}
