package dev.furrow.engine.plan;

/** The settings {@code furrow_optimizer} and {@code furrow_verify}. */
public record Switches(boolean optimize, boolean verify) {
  public static final Switches DEFAULT = new Switches(true, false);
}
