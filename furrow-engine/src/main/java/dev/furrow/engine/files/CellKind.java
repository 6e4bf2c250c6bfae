package dev.furrow.engine.files;

import java.util.Set;

/** What a value looks like on its own. */
enum CellKind {
  EMPTY,
  /** A word for a value that is not there. */
  MISSING,
  NUMBER,
  /** A date, perhaps with a time. */
  MOMENT,
  TIME,
  BOOLEAN,
  TEXT;

  private static final Set<String> FOR_MISSING =
      Set.of(
          "NA", "N/A", "n/a", "NULL", "null", "\\N", "#N/A", "#DIV/0!", "#VALUE!", "#REF!",
          "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!");

  static CellKind of(String written) {
    String text = written.strip();
    if (text.isEmpty()) {
      return EMPTY;
    }
    if (Numeral.isSpecial(text)) {
      return MISSING;
    }
    if (Numeral.of(text, '.') != null || Numeral.of(text, ',') != null) {
      return NUMBER;
    }
    Moment moment = Moment.of(text);
    return moment != null ? moment.kind() : ofWord(text);
  }

  /** For what is neither a number nor a date nor a time. */
  static CellKind ofWord(String text) {
    if (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false")) {
      return BOOLEAN;
    }
    return FOR_MISSING.contains(text) ? MISSING : TEXT;
  }
}
