package dev.furrow.engine.stage;

import dev.furrow.engine.plan.Operator;
import java.io.Serializable;

/**
 * The operators from one that keeps its rows, an exchange or a store, down to the next such. A task
 * is a stage on one share of its input.
 */
public record Stage(int number, Operator root) implements Serializable {}
