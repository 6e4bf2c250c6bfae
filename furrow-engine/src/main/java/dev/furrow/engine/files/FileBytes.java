package dev.furrow.engine.files;

import dev.furrow.engine.error.FurrowException;
import io.airlift.compress.zstd.ZstdInputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;

/**
 * The bytes of one file.
 *
 * @param name what messages call it, which is never a copy's path
 * @param sheetWidth the columns of the sheet that these bytes were written from; else 0
 */
record FileBytes(String name, String path, Packing packing, int sheetWidth) {
  /** Told by a file's first bytes, whatever its name says. */
  enum Packing {
    NONE,
    GZIP,
    ZSTD,
    ZIP,
    /** An .xls workbook, or any encrypted one. */
    COMPOUND
  }

  static final int BYTES_AT_ONCE = 1 << 16;

  private static final int USUAL_COMPRESSION = 5;

  static FileBytes of(String name, String path) {
    byte[] start;
    try (var in = new FileInputStream(path)) {
      start = in.readNBytes(4);
    } catch (IOException e) {
      throw FurrowException.io("read " + name, e);
    }
    Packing packing = Packing.NONE;
    if (startsWith(start, 0x1F, 0x8B)) {
      packing = Packing.GZIP;
    } else if (startsWith(start, 0x28, 0xB5, 0x2F, 0xFD)) {
      packing = Packing.ZSTD;
    } else if (startsWith(start, 'P', 'K', 3, 4)) {
      packing = Packing.ZIP;
    } else if (startsWith(start, 0xD0, 0xCF, 0x11, 0xE0)) {
      packing = Packing.COMPOUND;
    }
    return new FileBytes(name, path, packing, 0);
  }

  static boolean startsWith(byte[] bytes, int... expected) {
    for (int i = 0; i < expected.length; i++) {
      if (i >= bytes.length || bytes[i] != (byte) expected[i]) {
        return false;
      }
    }
    return true;
  }

  InputStream open() throws IOException {
    var in = new FileInputStream(path);
    try {
      if (packing == Packing.GZIP) {
        return new GZIPInputStream(in, BYTES_AT_ONCE);
      }
      return packing == Packing.ZSTD ? Zstd.open(in) : in;
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  byte[] start(int bytes) throws IOException {
    try (InputStream in = open()) {
      byte[] start = new byte[bytes];
      return Arrays.copyOf(start, in.readNBytes(start, 0, bytes));
    }
  }

  long estimatedBytes() {
    return new File(path).length() * (packing == Packing.NONE ? 1 : USUAL_COMPRESSION);
  }

  /** DuckDB goes by the name. */
  boolean isNamedForItsPacking() {
    return path.endsWith(".gz") == (packing == Packing.GZIP)
        && path.endsWith(".zst") == (packing == Packing.ZSTD);
  }

  boolean isSheet() {
    return sheetWidth > 0;
  }

  String place(long line) {
    return name + (isSheet() ? ", row " : ", line ") + line;
  }

  FurrowException error(long line, String message) {
    return FurrowException.of(place(line) + ": " + message);
  }

  /** A class of its own, so that other files do not load the library. */
  private static final class Zstd extends ZstdInputStream {
    private Zstd(InputStream in) {
      super(in);
    }

    static InputStream open(InputStream in) {
      return new Zstd(in);
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      try {
        return super.read(bytes, offset, length);
      } catch (RuntimeException damaged) {
        throw new IOException(damaged.getMessage(), damaged);
      }
    }
  }
}
