package dev.furrow.engine.catalog;

import static java.util.stream.Collectors.toMap;

import dev.furrow.api.FunctionException;
import dev.furrow.api.TableFunction;
import dev.furrow.engine.contract.FileFinder;
import dev.furrow.engine.contract.Source;
import dev.furrow.engine.contract.Sourced;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Nearest;
import dev.furrow.engine.error.Stop;
import dev.furrow.engine.parse.Statement;
import dev.furrow.engine.remote.Code;
import dev.furrow.engine.remote.RemoteFunction;
import dev.furrow.engine.remote.Runners;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The installed files and their functions, as one statement sees them. */
public final class InstalledFiles implements FileFinder {
  private final FileStore store;
  private final Link link;
  private final Runners runners;
  private final Stop stop;
  private @Nullable List<InstalledFile> all;

  public InstalledFiles(FileStore store, Link link, Runners runners, Stop stop) {
    this.store = store;
    this.link = link;
    this.runners = runners;
    this.stop = stop;
  }

  public List<InstalledFile> all() {
    if (all == null) {
      all = store.list(link);
    }
    return all;
  }

  Optional<InstalledFile> named(String name) {
    return all().stream().filter(file -> file.name().equals(name)).findFirst();
  }

  private String missing(String name) {
    return "no file named "
        + name
        + " is installed"
        + Nearest.hint(name, all().stream().map(InstalledFile::name).toList());
  }

  @Override
  public Path path(String name) {
    InstalledFile file = named(name).orElseThrow(() -> new FunctionException(missing(name)));
    return present(file, file.source());
  }

  @Override
  public Map<String, Path> paths() {
    return all().stream()
        .collect(
            toMap(InstalledFile::name, file -> store.folder(file.folder()).resolve(file.source())));
  }

  private Path present(InstalledFile file, String part) {
    Path path = store.folder(file.folder()).resolve(part);
    if (!Files.exists(path)) {
      throw FurrowException.of(
          "the installed file %s has lost %s; install it again with INSTALL OR REPLACE FILE"
              .formatted(file.name(), path));
    }
    return path;
  }

  /** The file that holds a function, whose name is in lower case. */
  public Optional<InstalledFile> holding(String function) {
    return all().stream().filter(file -> in(file, function).isPresent()).findFirst();
  }

  private static Optional<InstalledFile.Function> in(InstalledFile file, String function) {
    return file.functions().stream()
        .filter(each -> each.signature().name().equals(function))
        .findFirst();
  }

  Optional<TableFunction> function(String name) {
    return holding(name).map(file -> load(file, in(file, name).orElseThrow()));
  }

  private TableFunction load(InstalledFile file, InstalledFile.Function function) {
    var code =
        new Code(
            function.language(),
            function.paths().stream().map(path -> present(file, path)).toList());
    String name = function.signature().name();
    if (!file.trusted()) {
      return new RemoteFunction(
          function.signature(),
          new RemoteFunction.Home(code, function.origin(), name, runners, stop));
    }
    try {
      return new Sourced(
          store.archive(code.paths()).function(function.origin()),
          new Source.Installed(code.paths(), function.origin()));
    } catch (Exception | LinkageError e) {
      throw FurrowException.inFunction(null, name, e);
    }
  }

  public void uninstall(Statement.Uninstall statement) {
    String name = statement.name().name();
    if (named(name).isPresent()) {
      replace(name, Optional.empty());
    } else if (!statement.ifExists()) {
      throw statement.name().error(missing(name));
    }
  }

  void replace(String name, Optional<InstalledFile> file) {
    store.save(
        link,
        Stream.concat(all().stream().filter(each -> !each.name().equals(name)), file.stream())
            .toList());
  }

  FileStore store() {
    return store;
  }

  Runners runners() {
    return runners;
  }

  Stop stop() {
    return stop;
  }

  Link link() {
    return link;
  }
}
