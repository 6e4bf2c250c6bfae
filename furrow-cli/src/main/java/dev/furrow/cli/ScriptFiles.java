package dev.furrow.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Script;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;

/** Reads scripts in UTF-8, or in UTF-16 with a byte-order mark. It never guesses an encoding. */
final class ScriptFiles {
  private ScriptFiles() {}

  static Script read(Path file) {
    try {
      return decode(file.toString(), Files.readAllBytes(file));
    } catch (IOException e) {
      throw FurrowException.io("read " + file, e);
    }
  }

  static Script read(InputStream in) {
    try {
      return decode("standard input", in.readAllBytes());
    } catch (IOException e) {
      throw FurrowException.io("read standard input", e);
    }
  }

  private static Script decode(String name, byte[] bytes) {
    String mark = HexFormat.of().formatHex(bytes, 0, Math.min(2, bytes.length));
    Charset charset = mark.equals("fffe") || mark.equals("feff") ? StandardCharsets.UTF_16 : UTF_8;
    ByteBuffer input = ByteBuffer.wrap(bytes);
    try {
      return new Script(
          name, charset.newDecoder().decode(input).toString().replaceFirst("^\\uFEFF", ""));
    } catch (CharacterCodingException e) {
      var readable = new Script(name, new String(bytes, charset));
      int offset = new String(bytes, 0, input.position(), charset).length();
      throw FurrowException.at(
          readable.at(offset), "this is not " + charset + "; save the script as UTF-8", e);
    }
  }
}
