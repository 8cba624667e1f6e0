package gastown.town.internal;

import gastown.beads.internal.Ids;
import gastown.beads.internal.ledger.Ledgers;
import gastown.beads.internal.ledger.Routes;
import gastown.beads.internal.ledger.Start;
import gastown.beads.internal.ledger.Workspace;
import gastown.git.internal.Git;
import gastown.git.internal.GitFolder;
import gastown.git.internal.Identity;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Refusal;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.SettingsFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/**
 * {@code gt init}: makes a repository a town. Each step is skipped if it was done before, and the
 * one by which a town is known comes last.
 *
 * @param created whether anything was missing
 */
public record Founding(
    Layout layout, String prefix, String defaultBranch, boolean created, Start ledger) {
  public static Founding of(
      Path directory, Map<String, String> environment, Optional<String> prefix, Ledgers ledgers) {
    GitFolder checkout =
        GitFolder.around(directory)
            .filter(found -> !found.bare())
            .orElseThrow(
                () ->
                    new Refusal(
                        directory
                            + " is not a git repository's checkout. Change to one, or run `git init` first."));
    Routes.townOf(checkout.common())
        .or(() -> Optional.of(checkout.top()).filter(Layout::isTown))
        .ifPresent(
            town -> {
              throw new Refusal(
                  directory + " is part of the town " + town + " already. `gt status` shows it.");
            });
    Git git = new Git(checkout.top(), environment);
    git.requireSupportedVersion();
    Layout layout =
        Layout.ofCheckout(
            checkout.common().endsWith(".git") ? checkout.mainTop() : checkout.top(),
            checkout.common());
    Optional<String> branch =
        Optional.of(git.run("branch", "--show-current")).filter(name -> !name.isEmpty());
    if (branch.isEmpty() && !Files.exists(layout.settingsFile())) {
      throw new Refusal(
          "HEAD is not on a branch. Switch to the branch that work should land on, and run `gt init` again.");
    }

    Workspace workspace = Ledgers.placeFor(layout.root(), Map.of());
    Start start =
        Start.of(
            ledgers,
            workspace,
            environment,
            new Start.Wishes(prefix, Identity.of(git, environment).name(), false, false));
    boolean created = start.source() != Start.Source.ALREADY_THERE;
    String actualPrefix = ledgers.of(workspace).read().prefix();
    if (prefix.map(Ids::checkedPrefix).filter(wanted -> !wanted.equals(actualPrefix)).isPresent()) {
      throw new Refusal(
          "The ledger here already has the prefix '"
              + actualPrefix
              + "'. Run `gt init` without --prefix.");
    }
    created |= AtomicFile.writeIfAbsent(layout.folder().resolve(".gitignore"), "*\n");
    SettingsFile settings = layout.checkoutSettings();
    created |= settings.create(branch.orElse(""));
    created |= Charter.grant(layout.gitFolder(), layout.root());
    return new Founding(
        layout, actualPrefix, settings.forShowing().text(Setting.DEFAULT_BRANCH), created, start);
  }
}
