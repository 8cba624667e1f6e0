package gastown.daemon.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The archive, as a stranger gets it. */
class PackageIT {
  @RegisterExtension static final Sandbox SANDBOX = new Sandbox();

  private static Place unpacked() {
    Place folder = SANDBOX.folder();
    // Without this checkout on the PATH, and in a folder with a space.
    Place place =
        folder
            .with("PATH", folder.environment().get("PATH").split(":", 2)[1])
            .with("CHECKOUT", Sandbox.CHECKOUT.toString());
    place.sh("tar -xf \"$CHECKOUT\"/gt-daemon/target/gastown-*.tar.gz; mv gastown-* 'my tools'");
    return place;
  }

  @Test
  void runsWhereItIsUnpackedAndOnceInstalledOutlivesThat() {
    Place place = unpacked();
    assertThat(place.sh("ln -s \"$PWD/my tools/bin/gt\" linked; ./linked --version"))
        .matches("gastown \\d\\S*");
    place.sh("mkdir -p 'a prefix/bin'; echo 'echo other' >'a prefix/bin/bd'");
    place
        .shell("'my tools/install.sh' --prefix 'a prefix'")
        .refused("bin/bd is another program", "--force");
    assertThat(place.sh("find 'a prefix' -type f")).isEqualTo("a prefix/bin/bd");

    place.sh(
        "'my tools/install.sh' --prefix 'a prefix' --force; 'my tools/install.sh' --prefix='a prefix'; ./linked daemon stop; mv 'my tools/install.sh' .; rm -r 'my tools'");
    assertThat(place.sh("'a prefix/bin/gt' demo")).contains("open 0");
    assertThat(place.sh("cat 'a prefix/share/man/man1/gt.1'")).contains(".SS \\&gt sling");
    assertThat(
            place.sh(
                "./install.sh --uninstall --prefix 'a prefix' >/dev/null; find 'a prefix' -type f"))
        .isEmpty();
  }

  @Test
  void bashCompletesCommandsOptionsAndBeads() {
    Place town = SANDBOX.town();
    String id = town.create("Open");
    town.bd("close", town.create("Closed")).ok();
    town.write(
        "../try",
        "eval \"$($1 completion bash)\"; COMP_WORDS=(\"$@\"); COMP_CWORD=$(($# - 1)); _$1_complete; echo \"${COMPREPLY[*]}\"");
    assertThat(
            Stream.of(
                    "gt sl",
                    "gt mq re",
                    "gt sling --para",
                    "gt why ''",
                    "bd show app",
                    "bd create X --parent ''",
                    "bd import ''")
                .map(words -> town.sh("bash ../try " + words)))
        .containsExactly("sling", "reject retry", "--parallel", id, id, id, "");
  }

  @Test
  void writesAUnitThatStartsTheDaemonAndHoldsNoSecret() {
    Place town = SANDBOX.town().with("MY_API_KEY", "sk-0123456789");
    JsonNode unit =
        town.gt("daemon", "enable-supervisor", "--format", "systemd", "--json").ok().json();
    assertThat(Path.of(unit.get("file").asText()))
        .content()
        .contains(
            "ExecStart=/bin/sh \"" + town.environment().get("GT_HOME") + "/bin/gt\" daemon start")
        .doesNotContain("sk-0");
    town.gt("daemon", "stop").ok();
    String start =
        unit.get("text")
            .asText()
            .lines()
            .filter(line -> line.matches("Environment=.*|ExecStart=.*"))
            .map(line -> line.split("=", 2)[1])
            .collect(Collectors.joining(" "));
    assertThat(town.sh("env -i " + start)).contains("The daemon is running");
    assertThat(
            town.with("PATH", town.environment().get("PATH") + ":/a&b")
                .gt("daemon", "enable-supervisor", "--format", "launchd", "-n")
                .ok()
                .out())
        .contains("RunAtLoad", "/a&amp;b");
  }
}
