package dev.furrow.engine.plan;

import dev.furrow.api.Field;
import dev.furrow.engine.contract.PlannedCall;
import dev.furrow.engine.error.Place;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A node of a bound statement. Its id is greater than that of any node that it reads. */
public sealed interface Node permits Relation, Node.Call, Node.Loop {
  int id();

  /** How many loops around it can change it. It is computed again only when one of those turns. */
  int depth();

  /** What it reads, apart from the body of a routine. */
  List<Node> reads();

  /** {@code routine} is the body that each run executes, if the function is not Java code. */
  record Call(
      int id, int depth, PlannedCall planned, List<CallInput> inputs, Optional<Routine> routine)
      implements Node {
    @Override
    public List<Node> reads() {
      return inputs.stream()
          .<Node>flatMap(input -> input.from().table().sources().stream())
          .toList();
    }

    public List<Field> fields(int output) {
      return routine
          .map(body -> body.results().get(output).fields())
          .orElseGet(() -> planned.outputs().get(output).fields());
    }
  }

  record CallInput(From from, Need need) {}

  /** A closed plan, with a parameter for each input and a result for each output. */
  record Routine(List<Relation.Variable> parameters, List<Relation> results) {}

  /** A variable that one round hands to the next. */
  record Carried(Relation.Variable variable, Relation initial, Relation next) {}

  /**
   * Runs a round, and more for as long as the condition holds.
   *
   * @param inner the depth of what changes with each round
   * @param results the last round's tables that can be read after it
   */
  record Loop(
      int id,
      int depth,
      int inner,
      List<Carried> carried,
      Relation condition,
      List<Relation> results,
      Cap cap)
      implements Node {
    @Override
    public List<Node> reads() {
      return Stream.<Stream<? extends Node>>of(
              carried.stream().map(Carried::initial),
              carried.stream().map(Carried::next),
              Stream.of(condition),
              results.stream())
          .<Node>flatMap(nodes -> nodes)
          .toList();
    }
  }

  record Cap(long rounds, Place place) implements Serializable {}
}
