package dev.furrow.jdbc;

import static dev.furrow.jdbc.Jdbc.query;
import static dev.furrow.jdbc.Jdbc.update;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.management.ObjectName;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Mixed statements on eight connections, with cancels, failures and killed runners. Each gives its
 * right answer or a clear error, and nothing is left behind. It measures a process of its own.
 */
@Tag("slow")
final class SoakTest {
  private static final int CONNECTIONS = 8;
  private static final int STATEMENTS_TO_WARM_UP = 320;
  private static final int STATEMENTS = Integer.getInteger("statements", 480);
  private static final String EXPECTED_ERRORS =
      "(?s).*(cancelled|on purpose|its Java process|[Cc]onflict|another transaction).*";

  private static final String SET_UP =
      """
      CREATE TABLE t AS SELECT range % 50 AS k, range AS x FROM range(20000);
      CREATE TABLE laid CLUSTERED BY (k) SORTED BY (k, x) INTO 2 BUCKETS AS FROM t;
      CREATE TABLE log CLUSTERED BY (k) INTO 1 BUCKETS AS FROM t LIMIT 0; CREATE TABLE plain_log AS FROM t LIMIT 0;
      CREATE VIEW sessions AS FROM sessionize(ON t PARTITION BY k ORDER BY x TIMEOUT(1));
      INSTALL FILE '../examples/RunningTotal.java';
      CREATE PROCEDURE halve(IN a TABLE, OUT o TABLE) AS $$
        o = SELECT x FROM a; DO o = SELECT x // 16 AS x FROM o; WHILE (SELECT max(x) > 0 FROM o); $$""";

  /** Each with its one value, or with nothing if it never ends well. */
  private static final List<List<String>> MIX =
      List.of(
          List.of("SELECT sum(x) FROM t", "199990000"),
          List.of("SELECT max(session) FROM sessions", "399"),
          List.of(
              "SELECT max(session) FROM sessionize(ON laid PARTITION BY k ORDER BY x TIMEOUT(1))",
              "399"),
          List.of(
              "SELECT max(session) FROM sessionize(ON (SELECT range % 2 AS k, range AS x, 'a text to carry along' AS s FROM range(400000)) PARTITION BY k ORDER BY x DESC TIMECOLUMN(x) TIMEOUT(1)) WHERE s > ''",
              "199999"),
          List.of(
              "SELECT max(total)::BIGINT FROM running_total(ON t PARTITION BY k ORDER BY x COLUMN(k))",
              "19600"),
          List.of("SELECT count(*) FROM halve(ON t)", "20000"),
          List.of("SELECT count(*) FROM halve(ON t PARTITION BY k % 2)", "20000"),
          List.of(
              "SELECT count(*) FROM stream(ON t COMMAND('cat') OUTPUTS('k INT', 'x INT'))",
              "20000"),
          List.of(
              "SELECT count(*) FROM (FROM t LIMIT 900) a JOIN t b ON st_dwithin(st_point(a.x, 0), st_point(b.x, 0), 0.5)",
              "900"),
          List.of("SELECT token FROM tokenizer(ON (SELECT 'a' FROM range(1000000000000)))", "a"),
          List.of(
              "CREATE OR REPLACE TEMP TABLE own AS FROM sessions; SELECT count(*) FROM own",
              "20000"),
          List.of("INSERT INTO log VALUES (1, 1), (2, -1); SELECT sum(x) FROM log", "0"),
          List.of(
              "INSERT INTO plain_log SELECT k, 2 * session - 399 FROM sessions WHERE k = 0; SELECT sum(x) FROM plain_log",
              "0"),
          List.of(
              "INSERT INTO log SELECT k, if(session < 399, 1, error('on purpose')) FROM sessions",
              ""),
          List.of(
              "SELECT max(total) FROM running_total(ON (SELECT k, if(x < 19000, x, error('on purpose')) AS x FROM t) PARTITION BY k COLUMN(x))",
              ""),
          List.of(
              "FROM stream(ON t COMMAND('sh', '-c', 'echo on purpose >&2; exit 3') OUTPUTS('k INT'))",
              ""));

  /**
   * {@code nativeBytes}: what is resident beside the heap and compiled code, once malloc has given
   * back what it can.
   */
  private record Usage(
      long heapBytes,
      long nativeBytes,
      Map<String, Integer> threads,
      int openFiles,
      long processes,
      long temporaryFiles) {}

  @Test
  void everythingReturnsToItsStart(@TempDir Path scratch) throws Exception {
    var command =
        new ProcessBuilder(
            System.getProperty("java.home") + "/bin/java",
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            // Or a full collection may leave garbage in place, up to a twentieth of the heap.
            "-XX:MarkSweepAlwaysCompactCount=1",
            "-Xms600m",
            "-Xmx600m",
            "-XX:+AlwaysPreTouch",
            "-Dstatements=" + STATEMENTS,
            "-cp",
            System.getProperty("java.class.path"),
            SoakTest.class.getName(),
            scratch.resolve("db").toString());
    command
        .environment()
        .put("TMPDIR", Files.createDirectory(scratch.resolve("temporary")).toString());
    // Trimming gives back the free end of malloc's first arena only.
    command.environment().put("MALLOC_ARENA_MAX", "1");
    Process child = command.redirectErrorStream(true).start();
    String output = new String(child.getInputStream().readAllBytes(), UTF_8);
    System.out.println(output.replace("on purpose\n", ""));
    assertThat(child.waitFor()).isZero();
  }

  public static void main(String[] arguments) throws Exception {
    // The first round loads classes and libraries, which stay.
    round(Path.of(arguments[0] + "-first"), STATEMENTS_TO_WARM_UP);
    Usage start = usage();
    assertThat(start.threads.keySet())
        .as("threads once the engine has closed")
        .noneMatch(name -> name.matches("furrow.*|iceberg.*"));
    round(Path.of(arguments[0]), STATEMENTS);
    Usage end = usage();
    System.out.printf("Before: %s%nAfter:  %s%n", start, end);
    assertThat(end.heapBytes - start.heapBytes).as("more heap").isLessThan(3 << 20);
    assertThat(end.nativeBytes - start.nativeBytes).as("more native memory").isLessThan(12 << 20);
    assertThat(end.threads).as("threads").isEqualTo(start.threads);
    assertThat(end.openFiles).as("open files").isLessThanOrEqualTo(start.openFiles);
    assertThat(end.processes + end.temporaryFiles).as("processes and temporary files").isZero();
  }

  private static void round(Path folder, int statements) throws Exception {
    ExecutorService users = Executors.newFixedThreadPool(CONNECTIONS, SoakTest::daemon);
    ScheduledExecutorService mischief =
        Executors.newSingleThreadScheduledExecutor(SoakTest::daemon);
    Map<String, Integer> outcomes = new ConcurrentHashMap<>();
    try (Furrow furrow = Furrow.builder().database(folder).threads(2).memory("300MB").open();
        Connection first = furrow.getConnection()) {
      update(first, SET_UP);
      Future<?> killing =
          mischief.scheduleWithFixedDelay(SoakTest::killRunner, 2, 2, TimeUnit.SECONDS);
      List<Callable<Object>> work =
          IntStream.range(0, CONNECTIONS)
              .<Callable<Object>>mapToObj(
                  user ->
                      () ->
                          use(
                              furrow,
                              new Random(user),
                              statements / CONNECTIONS,
                              mischief,
                              outcomes))
              .toList();
      for (Future<Object> done : users.invokeAll(work, 20, TimeUnit.MINUTES)) {
        done.get();
      }
      killing.cancel(false);
      System.out.printf(
          "%d statements: %s%nStill open: %s%n", statements, new TreeMap<>(outcomes), usage());
      assertThat(query(first, "SELECT sum(x) FROM (FROM log UNION ALL FROM plain_log)"))
          .containsExactly("0");
      assertThat(usage().temporaryFiles).as("temporary files between statements").isZero();
    } finally {
      users.shutdownNow();
      mischief.shutdownNow();
    }
  }

  private static Object use(
      Furrow furrow,
      Random random,
      int statements,
      ScheduledExecutorService mischief,
      Map<String, Integer> outcomes)
      throws SQLException {
    try (Connection connection = furrow.getConnection()) {
      for (int i = 0; i < statements; i++) {
        List<String> picked = MIX.get(random.nextInt(MIX.size()));
        connection.setAutoCommit(random.nextInt(8) > 0);
        String outcome = "answered";
        try (Statement statement = connection.createStatement()) {
          if (random.nextInt(5) == 0) {
            Future<?> unused =
                mischief.schedule(
                    () -> cancel(statement), random.nextInt(200), TimeUnit.MILLISECONDS);
          }
          ResultSet rows = statement.executeQuery(picked.get(0));
          assertThat(rows.next()).as(picked.get(0)).isTrue();
          assertThat(rows.getString(1)).as(picked.get(0)).isEqualTo(picked.get(1));
        } catch (SQLException e) {
          Matcher expected = Pattern.compile(EXPECTED_ERRORS).matcher(e.getMessage());
          if (!expected.matches()) {
            throw new AssertionError(picked.get(0), e);
          }
          outcome = expected.group(1);
        }
        connection.rollback();
        outcomes.merge(outcome, 1, Integer::sum);
      }
    }
    return statements;
  }

  private static boolean cancel(Statement statement) throws SQLException {
    statement.cancel();
    return true;
  }

  private static void killRunner() {
    ProcessHandle.current()
        .children()
        .filter(child -> child.info().command().orElse("").endsWith("/java"))
        .findAny()
        .ifPresent(ProcessHandle::destroyForcibly);
  }

  private static Thread daemon(Runnable task) {
    var thread = new Thread(task);
    thread.setDaemon(true);
    return thread;
  }

  private static Usage usage() throws Exception {
    // Threads and processes that have been told to end need a moment.
    Thread.sleep(1000);
    System.gc();
    ManagementFactory.getPlatformMBeanServer()
        .invoke(
            new ObjectName("com.sun.management:type=DiagnosticCommand"),
            "systemTrimNativeHeap",
            null,
            null);
    long resident =
        Long.parseLong(
                Files.readString(Path.of("/proc/self/status"))
                    .replaceFirst("(?s).*RssAnon:\\s*(\\d+).*", "$1"))
            << 10;
    var heap = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage();
    try (Stream<Path> files = Files.walk(Path.of(System.getenv("TMPDIR")))) {
      return new Usage(
          heap.getUsed(),
          resident - heap.getCommitted() - compiledCode(),
          threads(),
          new File("/proc/self/fd").list().length,
          ProcessHandle.current().descendants().count(),
          files.filter(Files::isRegularFile).count());
    }
  }

  /** It grows for thousands of statements, as rarer methods come to be compiled. */
  private static long compiledCode() {
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .filter(pool -> pool.getName().startsWith("Code"))
        .mapToLong(pool -> pool.getPeakUsage().getUsed())
        .sum();
  }

  /** DuckDB's too, by their names; but not those of the JDK's own pools. */
  private static Map<String, Integer> threads() throws IOException {
    Map<String, Integer> counts = new TreeMap<>();
    for (File thread : new File("/proc/self/task").listFiles()) {
      Path name = thread.toPath().resolve("comm");
      if (Files.exists(name)) {
        counts.merge(Files.readString(name).strip(), 1, Integer::sum);
      }
    }
    counts
        .keySet()
        .removeIf(
            name -> name.matches("process reaper.*|ForkJoinPool.*|C\\d Compiler.*|Completable.*"));
    return counts;
  }
}
