package dev.furrow.engine.session;

import dev.furrow.engine.bind.Environment;
import dev.furrow.engine.bind.Estimates;
import dev.furrow.engine.catalog.FunctionCatalog;
import dev.furrow.engine.catalog.ProcedureStore;
import dev.furrow.engine.duckdb.CallViews;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.duckdb.SessionState;
import dev.furrow.engine.duckdb.Settings;
import dev.furrow.engine.plan.Body;
import dev.furrow.engine.plan.Switches;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** The session as one statement's binder and optimizer see it. */
final class StatementEnvironment implements Environment {
  private final Session session;
  private final Function<Body, String> store;
  private final FunctionCatalog functions;
  private final SessionState state;
  private final Estimates estimates = new Estimates(this);
  private Supplier<Profile> previous;

  StatementEnvironment(Session session, Function<Body, String> store) {
    this.session = session;
    this.store = store;
    this.functions =
        new FunctionCatalog(session.engine().functions(), new ProcedureStore(session.link()));
    this.state = new SessionState(session.link(), session.macros());
    this.previous = session.previousProfile();
  }

  @Override
  public Link link() {
    return session.link();
  }

  @Override
  public FunctionCatalog functions() {
    return functions;
  }

  @Override
  public Settings settings() {
    return session.settings();
  }

  @Override
  public Switches switches() {
    return session.switches();
  }

  @Override
  public SessionState state() {
    return state;
  }

  @Override
  public Estimates estimates() {
    return estimates;
  }

  @Override
  public Optional<CallViews.Binding> views() {
    return session.engine().database().views().mayExist()
        ? Optional.of(session.views())
        : Optional.empty();
  }

  @Override
  public String previousProfile() {
    return previous.get().query();
  }

  /** The session keeps this statement's profile, which must not keep all those before it. */
  void forgetPreviousProfile() {
    previous = () -> Profile.EMPTY;
  }

  @Override
  public void warn(String message) {
    session.warn(message);
  }

  @Override
  public String store(Body query) {
    return store.apply(query);
  }
}
