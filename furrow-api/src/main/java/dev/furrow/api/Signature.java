package dev.furrow.api;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** What a function accepts, with its help. Immutable: each method returns a changed copy. */
public final class Signature {
  /** How often a call gives an input or a clause. */
  public enum Presence {
    /** Once. */
    REQUIRED,
    /** Once or not at all. */
    OPTIONAL,
    /** Once or more, with a number after the name: SET1, SET2. */
    NUMBERED
  }

  /** An input, a clause or an output. {@code verbatim} is as {@link Signature#verbatim} sets it. */
  public record Parameter(String name, Presence presence, String help, boolean verbatim) {

    public Parameter {
      checkName(name);
    }
  }

  private static final String ONLY_OUTPUT = "o";

  private final String name;
  private final String summary;
  private final List<Parameter> inputs;
  private final List<Parameter> clauses;
  private final List<Parameter> outputs;
  private final String example;

  private Signature(
      String name,
      String summary,
      List<Parameter> inputs,
      List<Parameter> clauses,
      List<Parameter> outputs,
      String example) {
    this.name = name;
    this.summary = summary;
    this.inputs = inputs;
    this.clauses = clauses;
    this.outputs = outputs;
    this.example = example;
  }

  /** Starts a signature. A function needs an input to stand in FROM. */
  public static Signature of(String name, String summary) {
    checkName(name);
    return new Signature(
        name.toLowerCase(Locale.ROOT), summary, List.of(), List.of(), List.of(), "");
  }

  /** Adds an input. A call gives inputs in this order, or names them with {@code AS}. */
  public Signature input(String name, String help) {
    if (inputs.stream().anyMatch(input -> input.presence() == Presence.OPTIONAL)) {
      throw new IllegalArgumentException("input " + name + " follows an optional input");
    }
    return withInput(new Parameter(name, Presence.REQUIRED, help, false));
  }

  /** Adds an input that a call may leave out. Optional inputs come last. */
  public Signature optionalInput(String name, String help) {
    return withInput(new Parameter(name, Presence.OPTIONAL, help, false));
  }

  /** Adds a clause that every call must give. */
  public Signature clause(String name, String help) {
    return withClause(name, Presence.REQUIRED, help);
  }

  /** Adds a clause that a call may leave out. */
  public Signature optionalClause(String name, String help) {
    return withClause(name, Presence.OPTIONAL, help);
  }

  /** Adds clauses with a number after the prefix, such as SET1 and SET2. A call needs one. */
  public Signature numberedClauses(String prefix, String help) {
    return withClause(prefix, Presence.NUMBERED, help);
  }

  /**
   * Makes the clause that was added last take SQL, such as {@code price > 5 AS HIGH}. Each argument
   * then arrives as its own text, and is not computed.
   */
  public Signature verbatim() {
    if (clauses.isEmpty()) {
      throw new IllegalStateException("verbatim follows a clause");
    }
    Parameter last = clauses.get(clauses.size() - 1);
    return new Signature(
        name,
        summary,
        inputs,
        plus(
            clauses.subList(0, clauses.size() - 1),
            new Parameter(last.name(), last.presence(), last.help(), true)),
        outputs,
        example);
  }

  /** Describes the only output, which is named {@code o}. */
  public Signature output(String help) {
    return output(ONLY_OUTPUT, help);
  }

  /** Adds an output. A function with several is run with CALL, and cannot stand in FROM. */
  public Signature output(String outputName, String help) {
    var output = new Parameter(outputName, Presence.REQUIRED, help, false);
    return new Signature(name, summary, inputs, clauses, plus(outputs, output), example);
  }

  /** At least one. */
  public List<Parameter> outputs() {
    return outputs.isEmpty() ? output("").outputs : outputs;
  }

  /** Gives a query that calls the function, for the help. */
  public Signature example(String sql) {
    return new Signature(name, summary, inputs, clauses, outputs, sql);
  }

  public String example() {
    return example;
  }

  /** The name, in lower case. */
  public String name() {
    return name;
  }

  public String summary() {
    return summary;
  }

  public List<Parameter> inputs() {
    return inputs;
  }

  /** The clauses, named in upper case. */
  public List<Parameter> clauses() {
    return clauses;
  }

  private Signature withInput(Parameter input) {
    return new Signature(name, summary, plus(inputs, input), clauses, outputs, example);
  }

  private Signature withClause(String clauseName, Presence presence, String help) {
    var clause = new Parameter(clauseName.toUpperCase(Locale.ROOT), presence, help, false);
    return new Signature(name, summary, inputs, plus(clauses, clause), outputs, example);
  }

  private static List<Parameter> plus(List<Parameter> parameters, Parameter added) {
    if (parameters.stream().anyMatch(each -> each.name().equalsIgnoreCase(added.name()))) {
      throw new IllegalArgumentException(added.name() + " is declared twice");
    }
    return Stream.concat(parameters.stream(), Stream.of(added)).toList();
  }

  private static void checkName(String name) {
    if (!name.matches("[A-Za-z_][A-Za-z0-9_]*")) {
      throw new IllegalArgumentException("'" + name + "' is not a plain SQL name");
    }
  }
}
