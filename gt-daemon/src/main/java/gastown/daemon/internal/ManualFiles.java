package gastown.daemon.internal;

import gastown.bd.internal.Bd;
import gastown.commands.internal.Completion;
import gastown.commands.internal.Guide;
import gastown.gt.internal.GtProgram;
import gastown.text.internal.AtomicFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * Writes what is made from the commands. The build runs it for the package, and a test for the
 * reference.
 */
public final class ManualFiles {
  private ManualFiles() {}

  static List<Guide> guides() {
    return List.of(GtProgram.guide(), Bd.guide());
  }

  /** The argument is the package's {@code share} folder. */
  public static void main(String[] arguments) {
    Path share = Path.of(arguments[0]);
    for (Guide guide : guides()) {
      String name = guide.program();
      AtomicFile.write(share.resolve("man/man1/" + name + ".1"), guide.manPage(Release.VERSION));
      Map.of(
              "bash",
              "bash-completion/completions/%s",
              "zsh",
              "zsh/site-functions/_%s",
              "fish",
              "fish/vendor_completions.d/%s.fish")
          .forEach(
              (shell, place) ->
                  AtomicFile.write(
                      share.resolve(place.formatted(name)), Completion.script(shell, name)));
    }
  }
}
