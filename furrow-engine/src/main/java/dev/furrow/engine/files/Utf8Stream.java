package dev.furrow.engine.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.charset.Charset;

/** Text of any encoding as UTF-8. */
final class Utf8Stream extends InputStream {
  private final Reader in;
  private final char[] characters = new char[FileBytes.BYTES_AT_ONCE];
  private byte[] ready = new byte[0];
  private int at;

  private Utf8Stream(Reader in) {
    this.in = in;
  }

  /** Without a byte-order mark. */
  static InputStream open(FileBytes file, Charset charset) throws IOException {
    InputStream bytes = file.open();
    var text =
        new PushbackInputStream(
            charset.equals(UTF_8) ? bytes : new Utf8Stream(new InputStreamReader(bytes, charset)),
            3);
    try {
      byte[] start = text.readNBytes(3);
      if (!FileBytes.startsWith(start, 0xEF, 0xBB, 0xBF)) {
        text.unread(start);
      }
      return text;
    } catch (IOException e) {
      text.close();
      throw e;
    }
  }

  @Override
  public int read() throws IOException {
    return fill() ? ready[at++] & 0xFF : -1;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    if (!fill()) {
      return -1;
    }
    int count = Math.min(length, ready.length - at);
    System.arraycopy(ready, at, bytes, offset, count);
    at += count;
    return count;
  }

  private boolean fill() throws IOException {
    if (at == ready.length) {
      int count = in.read(characters, 0, characters.length - 1);
      if (count < 0) {
        return false;
      }
      if (Character.isHighSurrogate(characters[count - 1])) {
        count += Math.max(0, in.read(characters, count, 1));
      }
      ready = new String(characters, 0, count).getBytes(UTF_8);
      at = 0;
    }
    return true;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
