package dev.furrow.engine.process;

import dev.furrow.engine.error.FurrowException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Starts an engine's child processes, and holds them to their limits. */
public final class Children implements AutoCloseable {
  private static final long MILLIS_BETWEEN_LOOKS = 25;
  private static final int LOOKS_BETWEEN_THOROUGH_ONES = 8;

  private final ScratchFolder scratch;
  private final Map<String, String> environment;
  private final Set<Child> started = ConcurrentHashMap.newKeySet();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(daemons("furrow-watchdog"));
  private final ExecutorService pipes = Executors.newCachedThreadPool(daemons("furrow-pipe"));
  private volatile @Nullable File folderOfWork;
  private @Nullable Warden warden;
  private @Nullable Future<?> watching;
  private long looks;

  /** Children get this environment, and their folders within the engine's. */
  public Children(ScratchFolder scratch, Map<String, String> environment) {
    this.scratch = scratch;
    this.environment = environment;
  }

  private static ThreadFactory daemons(String name) {
    return task -> {
      var thread = new Thread(task, name);
      thread.setDaemon(true);
      return thread;
    };
  }

  /** Has children start in another process's current folder, if this machine has it too. */
  public void startIn(String folder) {
    folderOfWork = new File(folder).isDirectory() ? new File(folder) : null;
  }

  public Optional<String> variable(String name) {
    return Optional.ofNullable(environment.get(name)).filter(value -> !value.isEmpty());
  }

  /** The file that a shell would run for this name. A link is not followed. */
  public Optional<Path> find(String program) {
    Stream<File> places =
        program.contains("/")
            ? Stream.of(
                program.startsWith("/") ? new File(program) : new File(folderOfWork, program))
            : Arrays.stream(variable("PATH").orElse("").split(":", -1))
                .map(folder -> new File(folder.isEmpty() ? "." : folder, program));
    return places
        .filter(file -> file.isFile() && file.canExecute())
        .map(file -> file.toPath().toAbsolutePath())
        .findFirst();
  }

  /** {@code command} is given the child's temporary folder. */
  public Child start(Function<Path, List<String>> command, Limits limits) {
    // Without setsid, as on macOS, only descendants that are still linked to a child die with it.
    List<String> line = new ArrayList<>(find("setsid").stream().map(Path::toString).toList());
    ScratchFolder folder = scratch.child("child-");
    try {
      Warden guard = warden(line);
      line.addAll(command.apply(folder.path()));
      var builder = new ProcessBuilder(line).directory(folderOfWork);
      builder.environment().clear();
      builder.environment().putAll(environment);
      builder.environment().put("TMPDIR", folder.path().toAbsolutePath().toString());
      Process process = builder.start();
      guard.watch(process.pid());
      Footprint.sacrificeFirst(process.toHandle());
      var child = new Child(process, guard, folder, limits);
      started.add(child);
      return child;
    } catch (IOException e) {
      folder.close();
      throw FurrowException.io("start a process", e);
    } catch (RuntimeException e) {
      folder.close();
      throw e;
    }
  }

  private synchronized Warden warden(List<String> prefix) throws IOException {
    if (warden == null || !warden.isAlive()) {
      warden = new Warden(prefix, scratch.path());
    }
    if (watching == null) {
      watching = repeat(this::look, MILLIS_BETWEEN_LOOKS);
    }
    return warden;
  }

  /** Threads that may block on a child's pipe. They end when the engine closes. */
  public ExecutorService pipes() {
    return pipes;
  }

  /** Runs some upkeep until the engine closes. One failure does not end it. */
  public Future<?> repeat(Runnable upkeep, long millis) {
    return timer.scheduleWithFixedDelay(
        () -> {
          try {
            upkeep.run();
          } catch (RuntimeException | OutOfMemoryError ignored) {
            // The next round tries again.
          }
        },
        millis,
        millis,
        TimeUnit.MILLISECONDS);
  }

  private void look() {
    boolean thorough = ++looks % LOOKS_BETWEEN_THOROUGH_ONES == 0;
    List<Child> ended = started.stream().filter(child -> !child.isAlive()).toList();
    started.forEach(child -> child.watch(thorough || ended.contains(child)));
    ended.forEach(started::remove);
  }

  @Override
  public synchronized void close() {
    timer.shutdownNow();
    pipes.shutdownNow();
    started.forEach(Child::close);
    if (warden != null) {
      warden.close();
    }
  }
}
