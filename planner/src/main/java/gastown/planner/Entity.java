package gastown.planner;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/** One object of a domain, with the values of some of its type's fields. */
public record Entity(String name, String type, Map<String, Object> values) {
  public Entity {
    name = Names.of(name);
    type = Names.of(type);
    Map<String, Object> named = new TreeMap<>();
    values.forEach((field, value) -> named.put(Names.of(field), value));
    values = Collections.unmodifiableMap(named);
  }

  public Entity(String name, String type) {
    this(name, type, Map.of());
  }
}
