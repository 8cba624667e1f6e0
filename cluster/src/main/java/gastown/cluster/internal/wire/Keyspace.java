package gastown.cluster.internal.wire;

/** The names of one town's keys. */
public record Keyspace(String town) {
  public String key(String... parts) {
    return "tt:" + town + ":" + String.join(":", parts);
  }

  String inboxOfCoordinator() {
    return key("cluster", "coordinator");
  }

  String inboxOf(String worker) {
    return key("cluster", "worker", worker);
  }

  String leases() {
    return key("cluster", "leases");
  }

  String card() {
    return key("cluster", "card");
  }

  String owner() {
    return key("owner");
  }
}
