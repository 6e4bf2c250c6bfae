package dev.furrow.api;

/**
 * A function that stands in FROM. It is declared ({@link #signature}), planned for each call
 * ({@link #plan}) and then run, on many threads, through the {@link Execution} that it returns.
 *
 * <p>Furrow finds functions through {@link java.util.ServiceLoader} and shares one instance between
 * statements, so keep no state in fields.
 */
public interface TableFunction {
  /** The function's name, inputs, clauses and help. */
  Signature signature();

  /**
   * Completes the contract of one call, before any row is read. It may run more than once for a
   * call, and must give the same result each time.
   *
   * @throws FunctionException to refuse the call
   */
  Execution plan(Contract contract);
}
