package dev.furrow.engine.files;

/**
 * A value that a message shows.
 *
 * @param line negative if it was met by jumping into the file
 */
record Cell(FileBytes file, long line, String text) {
  private static final int LONGEST_SHOWN = 60;

  String place() {
    return file.place(line);
  }

  String shown() {
    String start = text.length() > LONGEST_SHOWN ? text.substring(0, LONGEST_SHOWN) + "..." : text;
    return "'" + start.replaceAll("\\p{Cntrl}", " ") + "'";
  }
}
