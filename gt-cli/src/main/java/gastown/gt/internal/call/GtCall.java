package gastown.gt.internal.call;

import gastown.commands.internal.Console;
import gastown.commands.internal.Table;
import gastown.roles.internal.Addressee;
import gastown.roles.internal.Audience;
import gastown.roles.internal.Caller;
import gastown.roles.internal.Locator;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import gastown.town.internal.Rig;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.settings.SettingsFile;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One call of a {@code gt} command, and the rig that it is about. */
public final class GtCall {
  public static final String AGENT = "An address, a name, a nickname, or a bead's id.";
  public static final String THIS_RIG = "Default: the one that you are in, or the town's only one.";
  public static final String ANY_RIG = "Default: the one that you are in, or else all.";

  private final Gt gt;
  private final Console console;
  private final Caller caller;
  private @Nullable Supervisor supervisor;

  GtCall(Gt gt, Console console, Caller caller) {
    this.gt = gt;
    this.console = console;
    this.caller = caller;
  }

  public Gt gt() {
    return gt;
  }

  public Console console() {
    return console;
  }

  public Caller caller() {
    return caller;
  }

  /** The caller's own, unless the call has been turned to another. */
  public Supervisor supervisor() {
    if (supervisor == null) {
      supervisor = gt.towns().of(caller);
      if (caller.session().isEmpty()) {
        supervisor.town().takeNews().forEach(console::warn);
      }
    }
    return supervisor;
  }

  public Town town() {
    return supervisor().town();
  }

  public Rig rig() {
    return supervisor().rig();
  }

  public Locator locator() {
    return new Locator(supervisor());
  }

  public GtCall in(Supervisor other) {
    GtCall turned = new GtCall(gt, console, caller);
    turned.supervisor = other;
    return turned;
  }

  /** In the rig of an agent or a bead. */
  public GtCall about(@Nullable String typed) {
    return typed == null ? this : in(locator().of(typed));
  }

  public GtCall aboutBead(String typed) {
    return in(locator().ofBead(typed));
  }

  public GtCall atHeadquarters() {
    return in(town().headquarters());
  }

  /** See {@link #THIS_RIG}. */
  public GtCall inRig(@Nullable String typed) {
    return in(typed == null ? locator().withCode("Name one") : town().rig(typed));
  }

  /** In the bead's rig, which must be the one that is named, if one is. */
  public GtCall aboutBead(String typed, @Nullable String rig) {
    GtCall named = rig == null ? this : inRig(rig);
    GtCall found = named.aboutBead(typed);
    if (rig != null && !found.rig().equals(named.rig())) {
      throw new Refusal(
          "%s belongs to %s, not to %s. Leave the rig out."
              .formatted(typed, found.rig().name(), rig));
    }
    return found;
  }

  /** See {@link #ANY_RIG}. */
  public List<Supervisor> rigs(@Nullable String typed) {
    return typed != null
        ? List.of(town().rig(typed))
        : rig().hasCode() ? List.of(supervisor()) : town().rigs();
  }

  /** The named rig, or else every one and the headquarters. */
  public List<Supervisor> everywhere(@Nullable String typed) {
    return typed == null ? town().all() : List.of(town().rig(typed));
  }

  public Addressee agent(String typed) {
    try {
      return locator().find(typed);
    } catch (Refusal e) {
      new Audience(supervisor()).requireOne(typed);
      throw e;
    }
  }

  public Settings settings() {
    Settings settings = rig().settings().forShowing();
    settings.warnings().forEach(console::warn);
    return settings;
  }

  /** Those of the town around the caller, if there is a town. */
  public Settings settingsAnywhere() {
    return gt.towns()
        .around(caller)
        .map(found -> found.rig().settings().current())
        .orElse(Settings.DEFAULTS);
  }

  public void changeSettings(Consumer<SettingsFile> change) {
    caller.requirePerson("change settings");
    change.accept(rig().settings());
    town().all().forEach(Supervisor::retryHeld);
  }

  /** A text that may be given in several ways, but in only one at a time. Secrets are blanked. */
  public Optional<String> text(boolean stdin, @Nullable String... typed) {
    List<String> given = Arrays.stream(typed).flatMap(Stream::ofNullable).toList();
    if (given.size() + (stdin ? 1 : 0) > 1) {
      throw new Refusal("the text is given twice. Give it once, in quotes.");
    }
    Optional<TextFile> input = stdin ? Optional.of(console.read("-")) : Optional.empty();
    input.flatMap(TextFile::warning).ifPresent(console::warn);
    return input
        .map(file -> file.text().stripTrailing())
        .or(() -> given.stream().findFirst())
        .map(caller::withoutSecrets);
  }

  public void report(Object json, String text) {
    console.report(() -> json, () -> text);
  }

  public <T> void table(List<T> rows, Function<T, List<String>> cells, String ifNone) {
    console.report(
        () -> rows, () -> rows.isEmpty() ? ifNone : Table.of(rows.stream().map(cells).toList()));
  }
}
