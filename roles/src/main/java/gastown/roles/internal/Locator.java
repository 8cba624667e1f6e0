package gastown.roles.internal;

import gastown.beads.internal.Ids;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Refusal;
import gastown.town.internal.Layout;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the rig that an address, a name or a bead's id belongs to, as seen from {@code here}. */
public record Locator(Supervisor here) {
  private static final Pattern OF_THE_TOWN =
      Pattern.compile("([^/]+/)?mayor/?|deacon/?|deacon/dogs/.+|@?overseer|human");

  private Town town() {
    return here.town();
  }

  /** The ledger that has the id, or else the one for its prefix, or else this one. */
  public Supervisor ofBead(String typed) {
    return holderOf(typed).or(() -> byPrefix(typed)).orElse(here);
  }

  /** The bead that a typed id, or the start of one, stands for. */
  public Town.Held bead(String typed) {
    Supervisor holder = ofBead(typed);
    return new Town.Held(holder, Ids.forWriting(holder.rig().ledger().read(), typed));
  }

  private Optional<Supervisor> holderOf(String typed) {
    if (!town().isInstalled() || Ids.exact(here.rig().ledger().glance(), typed).isPresent()) {
      return Optional.of(here);
    }
    return town().find(typed).map(Town.Held::supervisor);
  }

  private Optional<Supervisor> byPrefix(String typed) {
    Function<Supervisor, String> prefix = rig -> rig.rig().ledger().glance().prefix();
    return town().all().stream()
        .filter(rig -> typed.startsWith(prefix.apply(rig) + "-"))
        .max(Comparator.comparing(rig -> prefix.apply(rig).length()));
  }

  /**
   * A bare name is this rig's agent if it has one of that name, and otherwise the only one that
   * there is.
   */
  public Supervisor of(String typed) {
    String path = typed.strip().toLowerCase(Locale.ROOT);
    if (!town().isInstalled()
        || OF_THE_TOWN.matcher(path).matches()
        || path.startsWith(Layout.HEADQUARTERS + "/")) {
      return town().headquarters();
    }
    if (path.contains("/") && town().findRig(path.split("/", -1)[0]).isPresent()) {
      return town().rig(path.split("/", -1)[0]);
    }
    return holderOf(typed).or(() -> withAgent(typed)).or(() -> byPrefix(typed)).orElse(here);
  }

  private Optional<Supervisor> withAgent(String typed) {
    Predicate<Supervisor> knows =
        rig ->
            new Directory(rig.rig())
                .agent(typed)
                .filter(found -> rig.rig().hasCode() || found.role().isPresent())
                .isPresent();
    if (knows.test(here)) {
      return Optional.of(here);
    }
    List<Supervisor> found = town().all().stream().filter(knows).toList();
    if (found.size() > 1) {
      throw new Refusal(
          "several rigs have a '%s'. Name one: %s."
              .formatted(
                  typed,
                  found.stream()
                      .map(rig -> rig.rig().name() + "/" + typed)
                      .collect(Collectors.joining(", "))));
    }
    return found.stream().findFirst();
  }

  /** A mail or an escalation, by its id or the last part of that. */
  public Optional<Town.Held> record(String typed) {
    return Stream.concat(Stream.of(here), town().all().stream())
        .flatMap(
            rig ->
                Stream.of(typed, "wisp-" + typed)
                    .flatMap(id -> Ids.exact(rig.rig().lastBoard().beads(), id).stream())
                    .map(bead -> new Town.Held(rig, bead)))
        .findFirst();
  }

  public Addressee find(String typed) {
    return new Directory(of(typed).rig()).find(typed);
  }

  /** Nothing for a bead's id. */
  public Optional<Addressee> agent(String typed) {
    return new Directory(of(typed).rig()).agent(typed);
  }

  /**
   * The rig here; at the headquarters, the town's only one. {@code remedy} says how to name one.
   */
  public Supervisor withCode(String remedy) {
    if (here.rig().hasCode()) {
      return here;
    }
    List<Supervisor> rigs = town().rigs();
    if (rigs.size() == 1 && town().troubles().isEmpty()) {
      return rigs.get(0);
    }
    throw new Refusal(
        rigs.isEmpty()
            ? "the town has no rig that works yet. Add one with `gt rig add NAME URL`; `gt doctor` checks those that it has."
            : "this needs a rig. %s, or change to its folder: %s."
                .formatted(
                    remedy,
                    rigs.stream().map(rig -> rig.rig().name()).collect(Collectors.joining(", "))));
  }
}
