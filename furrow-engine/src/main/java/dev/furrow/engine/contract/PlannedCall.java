package dev.furrow.engine.contract;

import dev.furrow.api.Annotation;
import dev.furrow.api.Execution;
import dev.furrow.api.Input;
import dev.furrow.api.TableFunction;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Place;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A completed contract.
 *
 * @param annotations those that are not about an output
 */
public record PlannedCall(
    CallSpec spec,
    List<InputContract> inputs,
    List<OutputContract> outputs,
    List<Annotation> annotations,
    Execution execution) {

  /** Runs the function's plan step. */
  public static PlannedCall plan(TableFunction function, CallSpec spec, Link link) {
    try {
      ClauseRules.check(function.signature(), spec.clauses());
      var contract = new CallContract(function.signature(), spec, link);
      return contract.complete(function.plan(contract));
    } catch (RuntimeException | LinkageError | AssertionError | StackOverflowError e) {
      Place place = e instanceof Refusal refusal ? refusal.place() : spec.place();
      throw FurrowException.inFunction(place, spec.function(), e);
    }
  }

  /** What a row of input costs, in plain copies. */
  public double costOfRow() {
    return declared(Annotation.RuntimeApprox.class)
        .mapToDouble(Annotation.RuntimeApprox::factor)
        .max()
        .orElse(1);
  }

  public boolean promises() {
    return outputs.stream().anyMatch(OutputContract::promises);
  }

  public Optional<Annotation.Partition> partition(Input input) {
    return declared(Annotation.Partition.class)
        .filter(each -> each.input().equals(input))
        .findFirst();
  }

  public <T extends Annotation> Stream<T> declared(Class<T> kind) {
    return annotations.stream().filter(kind::isInstance).map(kind::cast);
  }
}
