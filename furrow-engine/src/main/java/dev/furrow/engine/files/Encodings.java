package dev.furrow.engine.files;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Optional;

/** Finds a file's encoding, and makes sure that its bytes are valid in it. */
final class Encodings {
  private static final char REPLACEMENT = 0xFFFD;
  private static final int BYTES_FOR_A_GUESS = 1024;
  private static final int CHARACTERS_AROUND = 20;

  private Encodings() {}

  /** Goes by the first {@code limit} characters, unless they are not UTF-8. */
  static Charset of(FileBytes file, FileOptions options, long limit, Notes notes)
      throws IOException {
    if (file.isSheet()) {
      return UTF_8;
    }
    byte[] start = file.start(BYTES_FOR_A_GUESS);
    Optional<Charset> known = marked(start).or(options::encoding).or(() -> byZeros(start));
    Charset charset = known.orElse(UTF_8);
    if (isValid(file, charset, charset.equals(UTF_8) ? limit : Long.MAX_VALUE)) {
      return charset;
    }
    Cell odd = firstInvalid(file, charset, charset);
    String call = notes.call("encoding := '...'");
    if (known.isPresent()) {
      throw Notes.error(odd, "%s is not valid %s", charset.name());
    }
    if (isMostlyUtf8(file)) {
      throw Notes.error(
          odd,
          "%s is not UTF-8, though other text in the file is; mend the line, or name the encoding with %s",
          call);
    }
    Charset western = Charset.forName("windows-1252");
    if (!isValid(file, western, Long.MAX_VALUE)) {
      throw Notes.error(
          firstInvalid(file, western, western),
          "%s is neither UTF-8 nor Windows-1252; name the encoding with %s",
          call);
    }
    notes.warn(
        firstInvalid(file, UTF_8, western),
        "not UTF-8, so Windows-1252 is assumed, which gives %s; name another encoding with %s",
        call);
    return western;
  }

  /** By its byte-order mark, which counts for more than any option. */
  private static Optional<Charset> marked(byte[] start) {
    if (FileBytes.startsWith(start, 0xEF, 0xBB, 0xBF)) {
      return Optional.of(UTF_8);
    }
    if (FileBytes.startsWith(start, 0xFF, 0xFE, 0, 0)) {
      return Optional.of(Charset.forName("UTF-32LE"));
    }
    if (FileBytes.startsWith(start, 0, 0, 0xFE, 0xFF)) {
      return Optional.of(Charset.forName("UTF-32BE"));
    }
    if (FileBytes.startsWith(start, 0xFF, 0xFE)) {
      return Optional.of(UTF_16LE);
    }
    return FileBytes.startsWith(start, 0xFE, 0xFF) ? Optional.of(UTF_16BE) : Optional.empty();
  }

  /** In UTF-16, delimiters and line ends have a zero byte, always on the same side. */
  private static Optional<Charset> byZeros(byte[] start) {
    int[] zeros = new int[2];
    for (int at = 0; at < start.length; at++) {
      zeros[at % 2] += start[at] == 0 ? 1 : 0;
    }
    int most = Math.max(zeros[0], zeros[1]);
    if (most * 8 <= start.length || Math.min(zeros[0], zeros[1]) * 4 > most) {
      return Optional.empty();
    }
    return Optional.of(zeros[1] > zeros[0] ? UTF_16LE : UTF_16BE);
  }

  private static boolean isValid(FileBytes file, Charset charset, long limit) throws IOException {
    char[] characters = new char[FileBytes.BYTES_AT_ONCE / 8];
    try (var in = new InputStreamReader(file.open(), charset.newDecoder())) {
      long read = 0;
      for (int count = 0; count >= 0 && read < limit; count = in.read(characters)) {
        read += count;
      }
      return true;
    } catch (CharacterCodingException invalid) {
      return false;
    }
  }

  private static boolean isMostlyUtf8(FileBytes file) throws IOException {
    char[] characters = new char[FileBytes.BYTES_AT_ONCE];
    long lead = 0;
    try (var in = new InputStreamReader(file.open(), UTF_8)) {
      for (int count = 0; count >= 0; count = in.read(characters)) {
        for (int i = 0; i < count; i++) {
          lead += characters[i] == REPLACEMENT ? -1 : characters[i] > 127 ? 1 : 0;
        }
      }
    }
    return lead >= 0;
  }

  /** The text around the first fault in one encoding, as it reads in another. */
  static Cell firstInvalid(FileBytes file, Charset tried, Charset shown) throws IOException {
    try (var lines = lines(file.open(), tried);
        var others = lines(file.open(), shown)) {
      long number = 1;
      for (String line = lines.readLine(); line != null; line = lines.readLine(), number++) {
        String other = String.valueOf(others.readLine());
        int at = line.indexOf(REPLACEMENT);
        if (at >= 0) {
          int to = Math.min(other.length(), at + CHARACTERS_AROUND);
          return new Cell(
              file, number, other.substring(Math.max(0, to - 2 * CHARACTERS_AROUND), to));
        }
      }
      throw new IOException("it has changed while it was read");
    }
  }

  private static BufferedReader lines(InputStream in, Charset charset) {
    return new BufferedReader(new InputStreamReader(in, charset));
  }
}
