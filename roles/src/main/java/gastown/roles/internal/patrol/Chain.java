package gastown.roles.internal.patrol;

import gastown.git.internal.Git;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.launch.Sponsor;
import gastown.text.internal.Printable;
import gastown.town.internal.Rig;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.work.Job;
import gastown.town.internal.worktrees.Merge;
import gastown.town.internal.worktrees.TargetBranch;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;

/** Merges a batch's changes into a tip one after the other, without moving any branch. */
final class Chain {

  /** A change, and the commit that has it on top of all before it. */
  record Link(Job job, String merge) {
    String commit() {
      return job.work().submitted().orElseThrow();
    }
  }

  /** {@code scratch} gives a checkout of a commit. */
  record Tools(Git git, Sponsor sponsor, Settings settings, Function<String, Path> scratch) {}

  private final Rig rig;
  // The same merge keeps its id, and with that what the checks have said of it.
  private final Map<List<String>, String> merges = new HashMap<>();

  Chain(Rig rig) {
    this.rig = rig;
  }

  /** A change that conflicts only with others of the batch is left for the next one. */
  List<Link> build(
      String tip, List<Job> batch, Tools tools, BiConsumer<Job, List<String>> onConflict) {
    List<Link> links = new ArrayList<>();
    for (Job job : batch) {
      String onto = links.isEmpty() ? tip : links.get(links.size() - 1).merge();
      String commit = job.work().submitted().orElseThrow();
      List<String> key =
          List.of(onto, job.id(), commit, tools.settings().text(Setting.MERGE_STRATEGY));
      if (!merges.containsKey(key)) {
        Merge merge =
            isUprooted(job, onto)
                ? Merge.of(tools.git(), disowning(job, onto, tools), commit)
                : merge(onto, commit, tools);
        if (merge instanceof Merge.Clean clean) {
          merges.put(key, commit(job, onto, clean.tree(), tools));
        } else if (links.isEmpty()) {
          onConflict.accept(job, ((Merge.Conflict) merge).files());
        }
      }
      Optional.ofNullable(merges.get(key)).ifPresent(merge -> links.add(new Link(job, merge)));
    }
    return links;
  }

  /**
   * Whether the target has been rewritten, and no longer has the commit that the change was made
   * on.
   */
  boolean isUprooted(Job job, String onto) {
    String base = job.work().occupiedSeat().base();
    return job.work().order().from() == null
        && !rig.history().has(onto, base)
        && rig.history().has(job.work().submitted().orElseThrow(), base);
  }

  /**
   * Stands in for the target as if it had undone that commit, so that a merge brings back nothing
   * that a person took out.
   */
  private String disowning(Job job, String onto, Tools tools) {
    return rig.history()
        .commit(
            tools.git().run("rev-parse", onto + "^{tree}"),
            List.of(onto, job.work().occupiedSeat().base()),
            tools.sponsor().identity(),
            Role.REFINERY.address(rig.name()),
            "Scratch");
  }

  private static Merge merge(String onto, String commit, Tools tools) {
    Merge merge = Merge.of(tools.git(), onto, commit);
    return merge instanceof Merge.Conflict
            && tools.settings().text(Setting.ON_CONFLICT).equals("auto_rebase")
        ? Merge.byRebase(tools.git().in(tools.scratch().apply(commit)), onto).orElse(merge)
        : merge;
  }

  /** Never a fast-forward, so that each first parent of the target is one bead. */
  private String commit(Job job, String onto, String tree, Tools tools) {
    String commit = job.work().submitted().orElseThrow();
    String title = Printable.line(job.bead().title());
    boolean squash =
        tools.settings().text(Setting.MERGE_STRATEGY).equals("squash") || isUprooted(job, onto);
    return rig.history()
        .commit(
            tree,
            squash ? List.of(onto) : List.of(onto, commit),
            tools.sponsor().identity(),
            Role.REFINERY.address(rig.name()),
            squash
                ? title + "\n\nBead: " + job.id() + "\n" + TargetBranch.SQUASHED + commit
                : "Merge " + job.id() + ": " + title);
  }

  /** Gives the merges that still lead on from the tip, and forgets the rest. */
  Set<String> keepFrom(String tip, Predicate<String> stillQueued) {
    Set<String> kept = new HashSet<>(Set.of(tip));
    merges.keySet().removeIf(key -> !stillQueued.test(key.get(1)));
    for (int before = 0; before < kept.size(); ) {
      before = kept.size();
      merges.forEach(
          (key, merge) -> {
            if (kept.contains(key.get(0))) {
              kept.add(merge);
            }
          });
    }
    merges.keySet().removeIf(key -> !kept.contains(key.get(0)));
    return kept;
  }

  void forget() {
    merges.clear();
  }
}
