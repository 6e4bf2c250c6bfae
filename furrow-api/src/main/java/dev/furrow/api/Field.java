package dev.furrow.api;

import java.io.Serializable;

/** A name with a type: a column of a table, or a member of a struct. */
public record Field(String name, SqlType type) implements Serializable {}
