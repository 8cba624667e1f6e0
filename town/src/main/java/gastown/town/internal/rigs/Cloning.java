package gastown.town.internal.rigs;

import static java.util.Objects.requireNonNullElse;

import gastown.beads.internal.ledger.Ledger;
import gastown.beads.internal.ledger.Ledgers;
import gastown.beads.internal.ledger.Start;
import gastown.git.internal.Git;
import gastown.git.internal.History;
import gastown.git.internal.Identity;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Failures;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.text.internal.Secrets;
import gastown.town.internal.Charter;
import gastown.town.internal.Layout;
import gastown.town.internal.worktrees.Mirror;
import gastown.town.internal.worktrees.Origin;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Makes a rig's folder from a remote. It is built aside and moved into place whole, so a failure or
 * a kill leaves no rig.
 */
public record Cloning(
    Path town, Map<String, String> environment, Ledgers ledgers, Consumer<String> progress) {
  private static final Duration PATIENCE = Duration.ofHours(2);

  /**
   * With a {@code pushUrl}, work lands there, and {@code url} is only kept as the remote
   * "upstream".
   */
  public record Wishes(
      String name,
      String url,
      Optional<String> pushUrl,
      Optional<String> prefix,
      Optional<String> branch) {
    public String origin() {
      return pushUrl.orElse(url);
    }
  }

  /** Makes a path absolute, as git would look for it from the rig's folder. */
  public static String checkedAddress(String typed, Path directory) {
    if (typed.isBlank()
        || typed.startsWith("-")
        || typed.chars().anyMatch(Character::isISOControl)) {
      throw new Refusal(
          "'"
              + Printable.line(Secrets.withoutLogins(typed), 200)
              + "' is not a git address. Give one that `git clone` takes.");
    }
    return typed.matches("[^/]+:.*") && !Files.exists(directory.resolve(typed))
        ? typed
        : directory.resolve(typed).normalize().toString();
  }

  /**
   * {@code requireFree} throws if the prefix that the rig turns out to have is taken. Gives how it
   * came by its beads.
   */
  public Start make(Wishes wishes, Consumer<String> requireFree) {
    Path drafts = Layout.ofHeadquarters(town).runtime().resolve("adding");
    delete(drafts);
    Layout draft = Layout.ofRig(drafts.resolve(UUID.randomUUID().toString()), wishes.name());
    try {
      Files.createDirectories(draft.gitFolder());
      Start start = build(draft, wishes, requireFree);
      ledgers.close(draft.gitFolder());
      Layout layout = Layout.ofRig(town, wishes.name());
      Files.move(draft.folder(), layout.folder(), StandardCopyOption.ATOMIC_MOVE);
      var unused = new RigFolder(layout).relink();
      return start;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      ledgers.close(draft.gitFolder());
      delete(drafts);
      drafts.toFile().getParentFile().delete();
    }
  }

  private Start build(Layout draft, Wishes wishes, Consumer<String> requireFree)
      throws IOException {
    Git git = Git.inRepository(draft.gitFolder(), environment);
    git.run("init", "--quiet", "--bare", "--object-format=sha1");
    git.run("remote", "add", "--", "origin", wishes.origin());
    wishes.pushUrl().ifPresent(any -> git.run("remote", "add", "--", "upstream", wishes.url()));
    String shown = Secrets.withoutLogins(wishes.origin());
    progress.accept("Fetching " + shown);
    String branch;
    try (History history = new History(draft.gitFolder())) {
      new Origin(history).fetch(git, PATIENCE);
      branch = defaultBranch(git, wishes.branch(), shown);
    }
    git.run("symbolic-ref", "HEAD", "refs/heads/" + branch);
    git.run("branch", "--quiet", "--track", "--", branch, Origin.REFS + branch);
    git.run("update-ref", Mirror.FOLLOWED, Origin.REFS + branch);
    progress.accept("Checking out " + branch);
    RigFolder folder = new RigFolder(draft);
    folder.furnish(environment, branch);
    var unused = folder.relink();
    Start start = startLedger(draft, wishes.prefix(), Identity.of(git, environment).name());
    String prefix = ledgers.of(draft.workspace()).read().prefix();
    if (wishes.prefix().filter(wanted -> !wanted.equals(prefix)).isPresent()) {
      throw new Refusal(
          "the remote has a ledger with the prefix '"
              + prefix
              + "'. Leave out --prefix, or first change it in a clone: `bd config set issue_prefix NAME`, then `bd sync`.");
    }
    requireFree.accept(prefix);
    AtomicFile.write(
        draft.folder().resolve("config.json"),
        Json.pretty(
            Json.object()
                .put("type", "rig")
                .put("version", 1)
                .put("name", wishes.name())
                .put("default_branch", branch)
                .setAll(RigList.entry(git, prefix))));
    AtomicFile.write(
        draft.settingsFile(),
        Json.pretty(Json.object().put("type", "rig-settings").put("version", 1)));
    Charter.grant(draft.gitFolder(), draft.root());
    return start;
  }

  private static String defaultBranch(Git git, Optional<String> wanted, String address) {
    List<String> branches =
        git.run("for-each-ref", "--format=%(refname:lstrip=3)", Origin.REFS)
            .lines()
            .filter(name -> !name.equals(Ledger.BRANCH) && !name.equals("HEAD"))
            .toList();
    if (branches.isEmpty()) {
      throw new Refusal(
          address
              + " is empty, so there is nothing to start work from. Push a first commit to it, and add it again.");
    }
    Stream<String> guesses =
        wanted.isPresent()
            ? wanted.stream()
            : Stream.of(
                git.attempt("ls-remote", "--symref", "origin", "HEAD")
                    .out()
                    .replaceFirst("(?s)^ref: refs/heads/(.*?)\t.*", "$1"),
                "main",
                "master",
                branches.size() == 1 ? branches.get(0) : "");
    return guesses
        .filter(branches::contains)
        .findFirst()
        .orElseThrow(
            () ->
                new Refusal(
                    "%s %s. Name one with --branch: %s."
                        .formatted(
                            address,
                            wanted
                                .map(name -> "has no branch '" + name + "'")
                                .orElse("names no default branch"),
                            Printable.line(String.join(", ", branches), 300))));
  }

  /** Beads' own files are in the checkout, and are lent to the rig's folder for the import. */
  private Start startLedger(Layout draft, Optional<String> prefix, String actor)
      throws IOException {
    List<Path> lent = new ArrayList<>();
    for (String name : List.of("issues.jsonl", "config.yaml")) {
      Path file = draft.root().resolve(".beads").resolve(name);
      if (Files.isRegularFile(file) && file.toRealPath().startsWith(draft.root())) {
        lent.add(Files.copy(file, draft.workspace().beadsFolder().resolve(name)));
      }
    }
    try {
      return Start.of(
          ledgers, draft.workspace(), environment, new Start.Wishes(prefix, actor, false, false));
    } catch (Refusal e) {
      throw new Refusal(
          "the repository's beads cannot be taken over: "
              + Failures.describe(e).replace(draft.folder() + "/", "")
              + " To pass over broken lines, run `bd init --skip-invalid` and `bd sync` in a clone first.");
    } finally {
      lent.forEach(file -> file.toFile().delete());
    }
  }

  /** As far as it can: a git that outlived its daemon may still be writing there. */
  private static void delete(Path path) {
    if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      Stream.of(requireNonNullElse(path.toFile().list(), new String[0]))
          .map(path::resolve)
          .forEach(Cloning::delete);
    }
    path.toFile().delete();
  }
}
