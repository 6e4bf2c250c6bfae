package dev.furrow.engine.session;

import dev.furrow.engine.duckdb.CallViews;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.duckdb.NestedJson;
import dev.furrow.engine.duckdb.SessionState;
import dev.furrow.engine.duckdb.Settings;
import dev.furrow.engine.error.Stop;
import dev.furrow.engine.parse.Tokens;
import dev.furrow.engine.plan.Switches;
import dev.furrow.engine.schedule.Rows;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One user's connection: a transaction, temporary tables and settings. One statement at a time. */
public final class Session implements AutoCloseable {
  private final Engine engine;
  private final Consumer<String> warnings;
  private final Link link;
  private final CallViews.Binding views;
  private final SessionState.Macros macros;
  private Switches switches = Switches.DEFAULT;
  private @Nullable Settings settings;
  private @Nullable Link helper;
  private Supplier<Profile> previous = () -> Profile.EMPTY;

  Session(Engine engine, Consumer<String> warnings) {
    this.engine = engine;
    this.warnings = warnings;
    this.macros = new SessionState.Macros(engine.database());
    this.link = engine.database().connect();
    this.views = engine.database().views().bindingFor(link);
  }

  /**
   * Starts a statement. Close its rows before the next: that is when it commits.
   *
   * @param stop cancels the statement, from any thread
   */
  public Rows execute(Tokens statement, Stop stop) {
    return new StatementRun(this, stop).start(statement);
  }

  /** Turns values of a nested type from their text into JSON; null where that cannot be done. */
  public List<@Nullable String> toJson(List<@Nullable String> texts, String typeName) {
    if (helper == null) {
      helper = engine.database().connect();
    }
    return NestedJson.convert(helper, texts, typeName);
  }

  Engine engine() {
    return engine;
  }

  Link link() {
    return link;
  }

  CallViews.Binding views() {
    return views;
  }

  void warn(String message) {
    warnings.accept(message);
  }

  Settings settings() {
    if (settings == null) {
      settings = new Settings(engine.database(), link);
    }
    return settings;
  }

  SessionState.Macros macros() {
    return macros;
  }

  Switches switches() {
    return switches;
  }

  void use(Switches other) {
    switches = other;
  }

  void settingsMayChange() {
    settings = null;
  }

  Supplier<Profile> previousProfile() {
    return previous;
  }

  void finished(Supplier<Profile> profile) {
    previous = profile;
  }

  @Override
  public void close() {
    try (link;
        views;
        Link unused = helper) {
      helper = null;
    }
  }
}
