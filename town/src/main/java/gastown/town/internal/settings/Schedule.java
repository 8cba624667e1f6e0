package gastown.town.internal.settings;

import gastown.beads.internal.Priority;
import gastown.text.internal.Cron;
import gastown.text.internal.Digests;
import gastown.text.internal.Fields;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;

/** One entry of {@code scheduled_molecules}. */
public record Schedule(String molecule, String scope, Cron cron, int priority) {
  static final String KEY = "scheduled_molecules";

  static Schedule read(Fields entry) {
    entry.knowing(
        "molecule scope schedule priority",
        warning -> {
          throw new Refusal(warning);
        });
    String times = entry.required("schedule", "a scheduled molecule");
    return new Schedule(
        entry.required("molecule", "a scheduled molecule"),
        entry.text("scope"),
        entry.checked("schedule", () -> new Cron(times)),
        entry.has("priority")
            ? entry.checked("priority", () -> Priority.parse(entry.text("priority")))
            : Priority.DEFAULT);
  }

  /** What its runs are recorded under. */
  public String name() {
    return Printable.line("schedule " + molecule + " " + cron.text() + " " + scope, 100)
        + " "
        + Digests.sha256(scope).substring(0, 6);
  }
}
