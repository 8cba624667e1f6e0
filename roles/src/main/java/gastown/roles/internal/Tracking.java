package gastown.roles.internal;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Ids;
import gastown.beads.internal.IssueType;
import gastown.beads.internal.Transaction;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Convoy;
import gastown.town.internal.terms.Terms;
import gastown.town.internal.work.Job;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Which convoys have which beads. */
public record Tracking(Town town) {
  private static final int TITLE_LENGTH = 80;

  private Rig headquarters() {
    return town.headquarters().rig();
  }

  public List<Convoy> open() {
    return headquarters().board().registry().convoys();
  }

  /** A swarm has whatever tasks its epic has now. */
  public List<String> idsOf(Convoy convoy) {
    return convoy
        .swarm()
        .flatMap(swarm -> town.find(swarm.epic()))
        .map(Tracking::tasksOf)
        .orElse(convoy.manifest().tracked());
  }

  /** An epic's tasks; for any other bead, itself. */
  public static List<String> tasksOf(Town.Held held) {
    return held.bead().isGroup()
        ? held.supervisor().rig().ledger().glance().descendants(held.bead().id()).stream()
            .filter(Job::isTask)
            .map(Bead::id)
            .toList()
        : List.of(held.bead().id());
  }

  public Optional<Convoy> find(String typed) {
    Beads beads = headquarters().board().beads();
    return Ids.exact(beads, typed).or(() -> Ids.exact(beads, "cv-" + typed)).flatMap(Convoy::of);
  }

  /** How the convoys of these beads want them merged. */
  String mergeOf(List<Town.Held> named) {
    List<String> ids =
        named.stream()
            .filter(held -> town.find(held.bead().id()).isPresent())
            .flatMap(held -> tasksOf(held).stream())
            .toList();
    Map<String, String> ways = new HashMap<>();
    open().stream()
        .filter(convoy -> !convoy.manifest().merge().equals("mr"))
        .forEach(convoy -> idsOf(convoy).forEach(id -> ways.put(id, convoy.manifest().merge())));
    Set<String> asked =
        ids.stream()
            .map(id -> ways.getOrDefault(id, "mr"))
            .collect(Collectors.toCollection(TreeSet::new));
    if (asked.size() > 1) {
      throw new Refusal(
          "these beads' convoys merge in different ways: "
              + String.join(", ", asked)
              + ". Sling them apart.");
    }
    return asked.stream().findFirst().orElse("mr");
  }

  /**
   * Gives the terms to each convoy that has one of the beads, and makes a convoy of those that none
   * has. Gives the convoys' ids.
   */
  List<String> noteSling(
      List<Sling.Item> items,
      Set<String> named,
      Optional<Terms> offered,
      boolean makeConvoy,
      Caller caller) {
    Optional<Terms> terms =
        offered.filter(
            any -> items.stream().anyMatch(item -> item.outcome() == Sling.Outcome.QUEUED));
    Map<String, Bead> loose =
        items.stream()
            .filter(
                item ->
                    item.outcome() == Sling.Outcome.QUEUED
                        || item.outcome() == Sling.Outcome.UNDER_WAY)
            .map(Sling.Item::bead)
            .collect(
                Collectors.toMap(Bead::id, bead -> bead, (one, same) -> one, LinkedHashMap::new));
    Set<String> all = Set.copyOf(loose.keySet());
    Rig rig = headquarters();
    return rig.ledger()
        .write(
            caller.mailbox().address(),
            transaction -> {
              Map<String, Bead> left = new LinkedHashMap<>(loose);
              List<String> convoys = new ArrayList<>();
              // From the transaction, so that two slings of one bead at once make one convoy.
              for (Convoy convoy :
                  transaction
                      .beads()
                      .unsettled()
                      .filter(bead -> bead.type().equals(IssueType.CONVOY))
                      .flatMap(bead -> Convoy.of(bead).stream())
                      .toList()) {
                List<String> shared = idsOf(convoy).stream().filter(all::contains).toList();
                shared.forEach(left::remove);
                if (!shared.isEmpty()) {
                  convoys.add(convoy.id());
                  terms
                      .filter(found -> takes(convoy, found, named, caller))
                      .ifPresent(
                          launched ->
                              convoy.change(
                                  transaction, rig.id(), manifest -> manifest.under(launched)));
                }
              }
              if (makeConvoy && !left.isEmpty()) {
                convoys.add(create(transaction, List.copyOf(left.values()), terms).id());
              }
              return convoys;
            });
  }

  private Convoy create(Transaction transaction, List<Bead> beads, Optional<Terms> terms) {
    Convoy.Manifest manifest = Convoy.Manifest.of(beads.stream().map(Bead::id).toList());
    String title =
        "Work: "
            + Printable.line(beads.get(0).title(), TITLE_LENGTH)
            + (beads.size() > 1 ? ", and " + (beads.size() - 1) + " more" : "");
    return Convoy.create(
        transaction, headquarters().id(), title, terms.map(manifest::under).orElse(manifest));
  }

  /**
   * An agent's terms replace none, and a person's privileges reach no bead that the person did not
   * choose.
   */
  private static boolean takes(Convoy convoy, Terms terms, Set<String> named, Caller caller) {
    if (caller.presence().isPresent() && convoy.manifest().terms() != null) {
      return false;
    }
    return named.contains(convoy.id())
        || convoy
            .swarm()
            .map(swarm -> named.contains(swarm.epic()))
            .orElse(!(terms.needPerson() && convoy.manifest().byAgent()));
  }
}
