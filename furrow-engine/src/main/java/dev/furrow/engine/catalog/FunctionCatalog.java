package dev.furrow.engine.catalog;

import dev.furrow.api.Signature;
import dev.furrow.api.TableFunction;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Nearest;
import dev.furrow.engine.error.Place;
import java.util.List;
import java.util.Locale;
import java.util.SortedMap;
import java.util.TreeMap;

/** The functions that calls can name. */
public final class FunctionCatalog {
  private final SortedMap<String, TableFunction> functions = new TreeMap<>();

  public FunctionCatalog(Iterable<TableFunction> found) {
    for (TableFunction function : found) {
      String name = function.signature().name();
      TableFunction earlier = functions.put(name, function);
      if (earlier != null) {
        throw FurrowException.of(
            "both %s and %s define the function %s"
                .formatted(earlier.getClass().getName(), function.getClass().getName(), name));
      }
    }
  }

  public TableFunction get(String name, Place place) {
    TableFunction function = functions.get(name.toLowerCase(Locale.ROOT));
    if (function == null) {
      throw FurrowException.at(
          place, "there is no function " + name + Nearest.hint(name, functions.keySet()));
    }
    return function;
  }

  public boolean has(String name) {
    return functions.containsKey(name.toLowerCase(Locale.ROOT));
  }

  /** In the order of their names. */
  public List<Signature> signatures() {
    return functions.values().stream().map(TableFunction::signature).toList();
  }
}
