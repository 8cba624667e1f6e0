package gastown.planner;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * A kind of thing, such as a room.
 *
 * @param parent the type that it is a kind of, whose fields it has too
 */
public record ObjectType(String name, String parent, Map<String, ValueType> fields) {
  /** The type that all others are kinds of. */
  public static final String OBJECT = "object";

  public ObjectType {
    name = Names.of(name);
    parent = Names.of(parent);
    Map<String, ValueType> named = new TreeMap<>();
    fields.forEach((field, type) -> named.put(Names.of(field), type));
    fields = Collections.unmodifiableMap(named);
  }

  public ObjectType(String name, Map<String, ValueType> fields) {
    this(name, OBJECT, fields);
  }
}
