package dev.furrow.engine.catalog;

import static dev.furrow.data.JsonWriter.object;

import dev.furrow.api.FunctionException;
import dev.furrow.api.Signature;
import dev.furrow.data.Json;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.files.HomeFolder;
import dev.furrow.engine.parse.Statement;
import dev.furrow.engine.parse.Token;
import dev.furrow.engine.remote.Code;
import dev.furrow.engine.remote.Lease;
import dev.furrow.runner.protocol.SignatureCodec;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiFunction;

/** INSTALL FILE: copies a file, finds its functions, and only then adds it to the database. */
public final class Installer {
  private final FunctionCatalog catalog;
  private final InstalledFiles files;
  private final Statement.Install statement;
  private final String folderName = UUID.randomUUID().toString();
  private final Path folder;

  public Installer(FunctionCatalog catalog, Statement.Install statement) {
    this.catalog = catalog;
    this.files = catalog.files();
    this.statement = statement;
    this.folder = files.store().folder(folderName);
  }

  public void install() {
    Path source = source();
    String name = statement.name().map(Token::name).orElse(source.getFileName().toString());
    if (name.isEmpty()) {
      throw statement.name().orElseThrow().error("a file's name cannot be empty");
    }
    if (!statement.replace() && files.named(name).isPresent()) {
      throw statement
          .name()
          .orElse(statement.path())
          .error(
              "a file named %s is installed already; use INSTALL OR REPLACE FILE".formatted(name));
    }
    try {
      Unpacked unpacked =
          Unpacked.of(source, folder, files.runners().limits().diskBytes(), files.stop());
      List<InstalledFile.Function> functions = functions(unpacked);
      checkNames(name, functions);
      unpacked.makeDurable();
      files.replace(
          name,
          Optional.of(
              new InstalledFile(
                  name,
                  folderName,
                  relative(unpacked.source()),
                  Files.size(unpacked.source()),
                  statement.trusted(),
                  functions)));
    } catch (Exception | LinkageError | AssertionError | StackOverflowError e) {
      files.store().remove(folder);
      String action = "install " + statement.path().name();
      throw e instanceof IOException failure
          ? FurrowException.io(action, failure).orAt(statement.path().place())
          : FurrowException.inFunction(statement.path().place(), "cannot " + action, e);
    }
  }

  private Path source() {
    String path = statement.path().name();
    var file = new File(HomeFolder.expand(path));
    if (!file.isFile()) {
      throw statement
          .path()
          .error(
              "cannot install %s: %s"
                  .formatted(
                      path,
                      file.exists()
                          ? "it is not a plain file; put a folder in a zip"
                          : "no such file"));
    }
    return file.toPath();
  }

  private List<InstalledFile.Function> functions(Unpacked unpacked) throws Exception {
    if (statement.trusted() && (unpacked.classPath().isEmpty() || !unpacked.modules().isEmpty())) {
      throw new FunctionException(
          "only Java code can be TRUSTED, as nothing else runs in the engine");
    }
    List<InstalledFile.Function> functions = new ArrayList<>();
    if (!unpacked.classPath().isEmpty()) {
      functions.addAll(describe(new Code(Code.Language.JAVA, unpacked.classPath()), List.of()));
    }
    if (!unpacked.modules().isEmpty()) {
      functions.addAll(
          describe(
              new Code(Code.Language.PYTHON, List.of(unpacked.moduleRoot())), unpacked.modules()));
    }
    if (functions.isEmpty() && unpacked.holdsCode()) {
      throw new FunctionException(
          "it holds no function: in Java that is a class that implements dev.furrow.api.TableFunction, and in Python a function under @furrow.function");
    }
    return functions;
  }

  private List<InstalledFile.Function> describe(Code code, List<String> modules) throws Exception {
    List<String> paths = code.paths().stream().map(this::relative).toList();
    BiFunction<String, Signature, InstalledFile.Function> function =
        (origin, signature) ->
            new InstalledFile.Function(signature, code.language(), paths, origin);
    if (statement.trusted()) {
      return files.store().archive(code.paths()).describe().entrySet().stream()
          .map(each -> function.apply(each.getKey(), each.getValue()))
          .toList();
    }
    try (Lease lease = files.runners().lease(code, files.stop())) {
      return lease
          .call(object("op", "describe", "modules", modules))
          .get("functions")
          .elements()
          .stream()
          .map(each -> function.apply(each.get("origin").text(), signature(each.get("signature"))))
          .toList();
    }
  }

  private static Signature signature(Json json) {
    try {
      return SignatureCodec.read(json);
    } catch (IllegalArgumentException e) {
      throw new FunctionException(json.get("name").text() + ": " + e.getMessage(), e);
    }
  }

  private void checkNames(String file, List<InstalledFile.Function> functions) {
    Set<String> own = new HashSet<>();
    for (InstalledFile.Function function : functions) {
      String name = function.signature().name();
      Optional<String> owner = files.holding(name).map(InstalledFile::name);
      if (!own.add(name)) {
        throw new FunctionException("it holds two functions named " + name);
      }
      if (owner.isPresent() && !owner.get().equals(file)) {
        throw new FunctionException(
            "the function %s exists already, in the file %s".formatted(name, owner.get()));
      }
      if (owner.isEmpty() && catalog.find(name).isPresent()) {
        throw new FunctionException(
            "the function %s exists already, as a %s"
                .formatted(
                    name, catalog.builtIn().containsKey(name) ? "built-in function" : "procedure"));
      }
    }
  }

  private String relative(Path path) {
    return folder.relativize(path).toString();
  }
}
