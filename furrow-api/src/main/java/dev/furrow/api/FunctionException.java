package dev.furrow.api;

/**
 * Refuses a call or a value with a message for the user. Unlike any other exception from a
 * function, it is shown without a stack trace.
 */
public class FunctionException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public FunctionException(String message) {
    super(message);
  }

  public FunctionException(String message, Throwable cause) {
    super(message, cause);
  }
}
