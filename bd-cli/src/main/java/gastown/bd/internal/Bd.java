package gastown.bd.internal;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Config;
import gastown.beads.internal.ledger.Ledger;
import gastown.beads.internal.ledger.Ledgers;
import gastown.client.internal.Invocation;
import gastown.commands.internal.Completion;
import gastown.commands.internal.Console;
import gastown.commands.internal.Guide;
import gastown.commands.internal.Program;
import gastown.roles.internal.Towns;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.stream.Stream;

/** The {@code bd} program, and the services that its commands call. */
public final class Bd {
  private static final Program<Bd> PROGRAM =
      new Program<Bd>(
              "bd",
              "Tracks work as beads, in a git branch.",
              Set.of("--actor", "-C", "--directory", "--db"))
          .with("init", InitLedger::new)
          .with("create", CreateBead::new, "new")
          .with("q", CreateBead.Quickly::new)
          .with("show", ShowBeads::new, "view")
          .with("list", ListBeads::new)
          .with("ready", ReadyBeads::new)
          .with("blocked", Listings.Blocked::new)
          .with("search", Listings.Search::new)
          .with("children", Listings.Children::new)
          .with("stale", Listings.Stale::new)
          .with("update", UpdateBeads::new)
          .with("close", CloseBeads::new, "done")
          .with("reopen", StatusCommands.Reopen::new)
          .with("defer", StatusCommands.Defer::new)
          .with("undefer", StatusCommands.Undefer::new)
          .with("delete", DeleteBeads::new)
          .with("dep", DependencyCommands.Blocks::new)
          .with("dep add", DependencyCommands.Add::new)
          .with("dep remove", DependencyCommands.Remove::new, "dep rm")
          .with("dep list", DependencyCommands.ListEdges::new)
          .with("dep tree", ShowTree::new)
          .with("dep cycles", DependencyCommands.ListCycles::new)
          .with("graph", ShowGraph::new)
          .with("label add", LabelCommands.Add::new)
          .with("label remove", LabelCommands.Remove::new)
          .with("label list", LabelCommands.ListOwn::new)
          .with("label list-all", LabelCommands.ListAll::new)
          .with("comment", CommentCommands.Add::new)
          .with("comments", CommentCommands.ListComments::new)
          .with("comments add", CommentCommands.Add::new)
          .with("epic status", EpicCommands.Progress::new)
          .with("epic close-eligible", EpicCommands.CloseEligible::new)
          .with("formula list", FormulaCommands.ListFormulas::new)
          .with("formula show", FormulaCommands.Show::new)
          .with("cook", CookFormula::new)
          .with("mol list", MoleculeViews.ListMolecules::new)
          .with("mol show", MoleculeViews.Show::new)
          .with("mol current", MoleculeViews.Current::new)
          .with("mol progress", MoleculeViews.Progress::new)
          .with("mol pour", PourCommands.Pour::new, "pour")
          .with("mol wisp", PourCommands.Wisp::new, "mol wisp create", "wisp")
          .with("mol bond", PourCommands.Join::new)
          .with("mol squash", MoleculeEndings.Squash::new, "squash")
          .with("mol burn", MoleculeEndings.Burn::new, "burn")
          .with("gate list", GateCommands.ListGates::new)
          .with("gate show", GateCommands.Show::new)
          .with("gate create", GateCommands.Create::new)
          .with("gate resolve", GateCommands.Resolve::new)
          .with("gate add-waiter", GateCommands.AddWaiter::new)
          .with("gate check", GateCommands.Check::new)
          .with("count", CountBeads::new)
          .with("status", ShowStatistics::new, "stats")
          .with("history", ShowHistory::new)
          .with("import", TransferCommands.ImportFile::new)
          .with("export", TransferCommands.Export::new)
          .with("sync", SyncLedger::new)
          .with("prime", Prime::new)
          .with("remember", MemoryCommands.Remember::new)
          .with("memories", MemoryCommands.ListMemories::new)
          .with("recall", MemoryCommands.Recall::new)
          .with("forget", MemoryCommands.Forget::new)
          .with("kv get", () -> new KeyCommands.Get(Config.KV))
          .with("kv set", () -> new KeyCommands.Put(Config.KV))
          .with("kv clear", () -> new KeyCommands.Unset(Config.KV))
          .with("kv list", () -> new KeyCommands.ListKeys(Config.KV))
          .with("config get", () -> new KeyCommands.Get(Config.SETTINGS))
          .with("config set", () -> new KeyCommands.Put(Config.SETTINGS))
          .with("config unset", () -> new KeyCommands.Unset(Config.SETTINGS))
          .with("config list", () -> new KeyCommands.ListKeys(Config.SETTINGS))
          .with("doctor", LedgerCommands.Doctor::new)
          .with("info", LedgerCommands.Info::new)
          .with("where", LedgerCommands.Where::new)
          .with("hooks run", LedgerCommands.RunHook::new, "hook")
          .with("completion", () -> new Completion<>(Bd.PROGRAM, Bd::openIds))
          .with("version", LedgerCommands.Version::new, "--version")
          .forRemotePolecats(
              "create, q, show, list, ready, blocked, search, children, count, status, history, update, close, dep, dep add, dep list, dep tree, "
                  + "label add, label list, comment, comments, comments add, mol show, mol current, mol progress, gate list, gate show, prime, remember, memories, recall, kv get, version")
          .lacking(MissingCommands.REMEDIES)
          .withErrorField("schema_version", BdCall.SCHEMA_VERSION);

  private final Ledgers ledgers;
  private final Towns towns;
  private final String version;
  private final UserNames userNames = new UserNames();
  private final Map<Ledger, Bead> lastTouched = Collections.synchronizedMap(new WeakHashMap<>());

  public Bd(Ledgers ledgers, Towns towns, String version) {
    this.ledgers = ledgers;
    this.towns = towns;
    this.version = version;
  }

  public int run(Invocation invocation) {
    return PROGRAM.run(invocation, this);
  }

  public static Guide guide() {
    return PROGRAM.guide();
  }

  private Stream<String> openIds(Console console) {
    return ledgers
        .in(Ledgers.placeFor(console.directory(), console.environment()), console.environment())
        .read()
        .unsettled()
        .filter(bead -> !bead.isBookkeeping())
        .map(Bead::id);
  }

  Ledgers ledgers() {
    return ledgers;
  }

  Towns towns() {
    return towns;
  }

  String version() {
    return version;
  }

  UserNames userNames() {
    return userNames;
  }

  Map<Ledger, Bead> lastTouched() {
    return lastTouched;
  }
}
