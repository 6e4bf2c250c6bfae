package dev.furrow.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Cases in DuckDB's sqllogictest layout, with tabs between values. */
final class SqlFile {
  /** {@code expected} holds the rows, or what must occur in the error. */
  record Case(int line, boolean fails, String sql, List<String> expected) {}

  private SqlFile() {}

  /** {@code {TMP}} in the file stands for the scratch folder. */
  static List<Case> read(Path file, Path scratch) throws IOException {
    List<Case> cases = new ArrayList<>();
    int line = 1;
    for (String block :
        Files.readString(file).replace("{TMP}", scratch.toString()).split("\n\n", -1)) {
      List<String> lines =
          block.lines().dropWhile(each -> each.isEmpty() || each.startsWith("#")).toList();
      if (!lines.isEmpty()) {
        assertThat(lines.get(0)).as("%s:%s", file, line).matches("statement (ok|error)|query \\w+");
        int cut = lines.contains("----") ? lines.indexOf("----") : lines.size();
        cases.add(
            new Case(
                line,
                lines.get(0).equals("statement error"),
                String.join("\n", lines.subList(1, cut)),
                lines.stream().skip(cut + 1L).toList()));
      }
      line += (int) block.lines().count() + 1;
    }
    return cases;
  }
}
