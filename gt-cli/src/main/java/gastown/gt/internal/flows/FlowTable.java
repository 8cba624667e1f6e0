package gastown.gt.internal.flows;

import gastown.commands.internal.Program;
import gastown.gt.internal.call.Gt;

/** The names of this package's commands. */
public final class FlowTable {
  private FlowTable() {}

  public static void addTo(Program<Gt> program) {
    program
        .with("mail hook", HookCommands.HookMail::new)
        .with("hook", HookCommands.Hook::new, "work")
        .with("hook show", HookCommands.ShowHook::new)
        .with("formula list", FormulaCommands.ListFormulas::new)
        .with("formula show", FormulaCommands.Show::new)
        .with("formula run", FormulaCommands.Run::new)
        .with("formula health", FormulaCommands.Health::new)
        .with("formula provision", () -> new FormulaCommands.Write(true))
        .with("formula update", () -> new FormulaCommands.Write(false))
        .with("mol status", HookCommands.ShowHook::new)
        .with("mol current", MoleculeCommands.Current::new)
        .with("mol progress", MoleculeCommands.ShowProgress::new)
        .with("mol attach", MoleculeCommands.Attach::new)
        .with("mol attach-from-mail", MoleculeCommands.AttachFromMail::new)
        .with("mol detach", MoleculeCommands.Detach::new)
        .with("mol squash", MoleculeCommands.Squash::new)
        .with("mol burn", MoleculeCommands.Burn::new)
        .with("mol step done", MoleculeCommands.StepDone::new)
        .with("mol step await-signal", AwaitCommands.Signal::new, "mol await-signal")
        .with("mol step await-event", AwaitCommands.Event::new)
        .with("mol step emit-event", AwaitCommands.Emit::new)
        .with("mol scan", ReviewCommands.Scan::new)
        .with("mol validate", ReviewCommands.Validate::new)
        .with("mol instantiate", ReviewCommands.Instantiate::new)
        .with("review", ReviewCommands.Review::new)
        .with("review history", ReviewCommands.History::new)
        .with("plugin list", PluginCommands.ListPlugins::new)
        .with("plugin show", PluginCommands.Show::new)
        .with("plugin run", PluginCommands.Run::new)
        .with("plugin history", PluginCommands.History::new)
        .with("patrol new", PatrolCommands.Begin::new)
        .with("patrol report", PatrolCommands.Report::new)
        .with("patrol scan", PatrolCommands.Scan::new);
  }
}
