package dev.furrow.engine.storage;

import static java.util.Objects.requireNonNull;

import dev.furrow.api.SqlType;
import dev.furrow.data.ByteValues;
import dev.furrow.data.IntValues;
import dev.furrow.data.LongValues;
import dev.furrow.data.Values;
import io.airlift.compress.snappy.SnappyDecompressor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.Util;

/**
 * Decodes one flat column of a row group, of the few forms that {@link FileWriter} has DuckDB
 * write. Going through DuckDB and Arrow takes three times as long, most of it in copies. Its
 * buffers serve many columns in turn.
 */
public final class ChunkDecoder {
  private static final Set<Encoding> KNOWN =
      Set.of(
          Encoding.PLAIN,
          Encoding.PLAIN_DICTIONARY,
          Encoding.RLE_DICTIONARY,
          Encoding.RLE,
          Encoding.DELTA_BINARY_PACKED,
          Encoding.DELTA_LENGTH_BYTE_ARRAY);

  private final SnappyDecompressor snappy = new SnappyDecompressor();
  private final RunDecoder levels = new RunDecoder();
  private final RunDecoder indexes = new RunDecoder();
  private final DeltaDecoder deltas = new DeltaDecoder();
  private byte[] chunk = new byte[0];
  private byte[] page = new byte[0];

  /** Columns to work in, for each form of values. */
  private final Map<Class<?>, Values> dictionaries = new HashMap<>();

  private final Map<Class<?>, Values> withoutNulls = new HashMap<>();

  /** Whether a type's values are in Parquet just what they are in a batch. */
  static boolean supports(SqlType type) {
    return switch (type.kind()) {
      case TINYINT,
          SMALLINT,
          INTEGER,
          BIGINT,
          UTINYINT,
          USMALLINT,
          UINTEGER,
          DOUBLE,
          DATE,
          TIME,
          TIMESTAMP,
          TIMESTAMPTZ,
          VARCHAR,
          BLOB ->
          true;
      default -> false;
    };
  }

  static boolean supports(ColumnMetaData chunk) {
    return chunk.getCodec() == CompressionCodec.SNAPPY
        && chunk.getEncodings().stream()
            .allMatch(
                each ->
                    KNOWN.contains(each)
                        || (each == Encoding.BYTE_STREAM_SPLIT && chunk.getType() == Type.DOUBLE));
  }

  void decode(CheckedFile file, Footer.Chunk place, SqlType type, Values target) {
    chunk = file.read(place.start(), place.end(), chunk);
    int chunkLength = (int) (place.end() - place.start());
    Values dictionary = dictionaries.computeIfAbsent(target.getClass(), form -> Values.of(type));
    withoutNulls.computeIfAbsent(target.getClass(), form -> Values.of(type));
    for (var in = new ByteArrayInputStream(chunk, 0, chunkLength); in.available() > 0; ) {
      PageHeader header;
      try {
        header = Util.readPageHeader(in);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      int length = header.getUncompressed_page_size();
      // With room to read two words at any byte.
      page =
          page.length < length + 2 * Long.BYTES
              ? new byte[length + length / 8 + 2 * Long.BYTES]
              : page;
      snappy.decompress(
          chunk, chunkLength - in.available(), header.getCompressed_page_size(), page, 0, length);
      long unused = in.skip(header.getCompressed_page_size());
      ByteBuffer bytes = ByteBuffer.wrap(page).order(ByteOrder.LITTLE_ENDIAN);
      if (header.isSetDictionary_page_header()) {
        dictionary.truncate(0);
        plain(bytes, header.getDictionary_page_header().getNum_values(), dictionary);
      } else {
        data(
            requireNonNull(header.getData_page_header(), type + " has a page of an unknown kind"),
            bytes,
            place.bounds().nulls() != 0,
            target);
      }
    }
  }

  private void data(DataPageHeader header, ByteBuffer bytes, boolean mayHaveNulls, Values target) {
    int rows = header.getNum_values();
    int startOfValues = Integer.BYTES + bytes.getInt();
    if (!mayHaveNulls) {
      values(header.getEncoding(), bytes.position(startOfValues), rows, target);
      return;
    }
    int[] present = levels.decode(bytes, 1, rows);
    int count = Arrays.stream(present, 0, rows).sum();
    Values dense = requireNonNull(withoutNulls.get(target.getClass()));
    dense.truncate(0);
    values(header.getEncoding(), bytes.position(startOfValues), count, dense);
    for (int from = 0, to, taken = 0; from < rows; taken += to - from, from = to + 1) {
      to = from;
      while (to < rows && present[to] != 0) {
        to++;
      }
      target.addRange(dense, taken, taken + to - from);
      if (to < rows) {
        target.addNull();
      }
    }
  }

  private void values(Encoding encoding, ByteBuffer bytes, int count, Values target) {
    if (count == 0) {
      return;
    }
    switch (encoding) {
      case PLAIN -> plain(bytes, count, target);
      case PLAIN_DICTIONARY, RLE_DICTIONARY ->
          target.addRows(
              requireNonNull(dictionaries.get(target.getClass())),
              indexes.decode(bytes, bytes.get(), count),
              0,
              count);
      case DELTA_BINARY_PACKED -> {
        long[] numbers = deltas.decode(bytes, count);
        if (target instanceof IntValues ints) {
          ints.addLowHalves(numbers, count);
        } else {
          ((LongValues) target).addAll(LongBuffer.wrap(numbers, 0, count));
        }
      }
      case DELTA_LENGTH_BYTE_ARRAY -> {
        long[] lengths = deltas.decode(bytes, count);
        for (int i = 0, at = bytes.position(); i < count; at += (int) lengths[i++]) {
          ((ByteValues) target).add(page, at, (int) lengths[i]);
        }
      }
      case BYTE_STREAM_SPLIT -> joinBytes(bytes.position(), count, (LongValues) target);
      default -> throw new IllegalStateException("a laid-out table has a page in " + encoding);
    }
  }

  /** The first bytes of all values are followed by the second ones, and so on. */
  private void joinBytes(int start, int count, LongValues target) {
    for (int i = 0; i < count; i++) {
      long value = 0;
      for (int place = 0; place < Long.BYTES; place++) {
        value |= (page[start + place * count + i] & 0xFFL) << (Byte.SIZE * place);
      }
      target.add(value);
    }
  }

  private void plain(ByteBuffer bytes, int count, Values target) {
    if (target instanceof LongValues longs) {
      longs.addAll(bytes.asLongBuffer().limit(count));
      bytes.position(bytes.position() + count * Long.BYTES);
    } else if (target instanceof IntValues ints) {
      ints.addAll(bytes.asIntBuffer().limit(count));
      bytes.position(bytes.position() + count * Integer.BYTES);
    } else {
      for (int i = 0; i < count; i++) {
        int length = bytes.getInt();
        ((ByteValues) target).add(page, bytes.position(), length);
        bytes.position(bytes.position() + length);
      }
    }
  }
}
