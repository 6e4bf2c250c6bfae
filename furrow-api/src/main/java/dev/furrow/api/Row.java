package dev.furrow.api;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * One row. A getter throws on NULL, except {@link #getObject}, and on a column of a type that it
 * does not list. The getters of primitives do not box.
 */
public interface Row {
  boolean isNull(Column column);

  boolean getBoolean(Column column);

  /**
   * An integer; or a date, time or timestamp as a count of {@link SqlType#timeUnit} since 1970 or
   * midnight. Throws on an integer that does not fit.
   */
  long getLong(Column column);

  /** Any number, as the nearest double. */
  double getDouble(Column column);

  /** An integer or a decimal, exactly. */
  BigDecimal getDecimal(Column column);

  /** VARCHAR, JSON or ENUM; also BIT, BIGNUM and TIMETZ as SQL prints them. */
  String getString(Column column);

  /** A BLOB, text in UTF-8, or a GEOMETRY as WKB. */
  byte[] getBytes(Column column);

  /**
   * Any value, or null for NULL.
   *
   * <table>
   *   <caption>Classes by type</caption>
   *   <tr><td>BOOLEAN<td>Boolean
   *   <tr><td>integers<td>Long if the type {@link SqlType#fitsLong fits}, else BigInteger
   *   <tr><td>FLOAT, DOUBLE; DECIMAL<td>Double; BigDecimal
   *   <tr><td>DATE; TIME<td>LocalDate; the Duration since midnight, as it may be 24:00
   *   <tr><td>TIMESTAMP; TIMESTAMPTZ<td>LocalDateTime; Instant
   *   <tr><td>INTERVAL<td>a Map of months, days and microseconds
   *   <tr><td>text, BIT, TIMETZ; UUID<td>String; UUID
   *   <tr><td>BLOB, GEOMETRY, VARIANT<td>byte[]: the bytes, WKB, Parquet's variant encoding
   *   <tr><td>LIST, ARRAY, TUPLE<td>List
   *   <tr><td>MAP, STRUCT, UNION<td>Map, in order; a union has one entry
   * </table>
   *
   * An infinite date or timestamp is its class's MIN or MAX.
   */
  @Nullable Object getObject(Column column);
}
