package gastown.daemon.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;

/** A working directory and an environment, from which commands run as a user would run them. */
record Place(Path directory, Map<String, String> environment) {
  /** Shell that waits until the test calls {@link #openGate}. */
  static final String AWAIT_GATE = "until [ -e \"$NOTES/gate\" ]; do sleep 0.1; done";

  /** Shell that notes each line that it reads in {@code $NOTES/heard}. */
  static final String LISTEN =
      "while IFS= read -r line; do printf '%s\\n' \"$line\" >>$NOTES/heard; done";

  Place with(String variable, String value) {
    Map<String, String> changed = new HashMap<>(environment);
    changed.put(variable, value);
    return new Place(directory, changed);
  }

  Place in(String other) {
    return new Place(directory.resolve(other).normalize(), environment);
  }

  Ran gt(String... arguments) {
    return start("gt", arguments).await();
  }

  Ran bd(String... arguments) {
    return start("bd", arguments).await();
  }

  /** The output of a script that must succeed. */
  String sh(String script) {
    return shell(script).ok().out().strip();
  }

  Ran shell(String script) {
    return launch(List.of("/bin/sh", "-ec", script)).await();
  }

  Running start(String program, String... arguments) {
    return launch(
        Stream.concat(
                Stream.of(Sandbox.CHECKOUT.resolve("bin/" + program).toString()),
                Stream.of(arguments))
            .toList());
  }

  private Running launch(List<String> command) {
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(directory.toFile())
            .redirectInput(new File("/dev/null"));
    builder.environment().clear();
    builder.environment().putAll(environment);
    return new Running(builder, Path.of(environment.get("TMPDIR")));
  }

  /** Creates a bead, and gives its id. */
  String create(String title, String... options) {
    return bd(Stream.concat(Stream.of("create", "--silent", "--title", title), Stream.of(options))
            .toArray(String[]::new))
        .ok()
        .out()
        .strip();
  }

  JsonNode bead(String id) {
    return bd("show", "--json", id).ok().json().get(0);
  }

  void awaitStage(String id, String stage) {
    await()
        .untilAsserted(
            () -> assertThat(bead(id).at("/gastown/stage/name").asText()).isEqualTo(stage));
  }

  /**
   * Makes the bare repository ../NAME.git, and a colleague's clone of it in ../NAME. Gives its
   * path.
   */
  String remote(String name) {
    sh(
        "git init -q --bare ../%s.git; git clone -q ../%1$s.git ../%1$s 2>/dev/null"
            .formatted(name));
    colleaguePushes(name, "echo first >README");
    return directory.resolveSibling(name + ".git").toString();
  }

  void colleaguePushes(String remote, String change) {
    in("../" + remote)
        .sh(
            "git pull -q --rebase 2>/dev/null || true; "
                + change
                + "; git add -A; git commit -qm Colleague; git push -q -u origin HEAD");
  }

  /** The files at the top of a branch of a repository that {@link #remote} made. */
  List<String> filesOn(String remote, String branch) {
    return sh("git -C ../%s.git ls-tree --name-only %s".formatted(remote, branch)).lines().toList();
  }

  /** Creates a bead of the rig that writes a file of its own name, and gives its id. */
  String task(String rig, String name, String... options) {
    return create(
        name,
        Stream.concat(
                Stream.of("--rig", rig, "--command", "echo " + name + " >" + name),
                Stream.of(options))
            .toArray(String[]::new));
  }

  void agent(String name, String script) {
    gt("config", "agent", "set", name, script).ok();
  }

  /** Puts a script on the PATH that {@link #withOwnPrograms} gives. */
  void install(String program, String script) {
    write("../notes/" + program, "#!/bin/sh\n" + script + "\n");
    sh("chmod +x $NOTES/" + program);
  }

  Place withOwnPrograms() {
    return with("PATH", environment.get("NOTES") + ":" + environment.get("PATH"));
  }

  /** Starts a named agent that runs the script. */
  void spawn(String name, String script, String... options) {
    agent(name + "-cli", script);
    gt(Stream.concat(Stream.of("spawn", name, "--cli", name + "-cli"), Stream.of(options))
            .toArray(String[]::new))
        .ok();
  }

  void awaitState(String agent, String state) {
    await()
        .pollInterval(Duration.ofMillis(100))
        .untilAsserted(
            () ->
                assertThat(
                        gt("session", "status", agent, "--json").ok().json().get("state").asText())
                    .as(() -> gt("peek", agent).out())
                    .isEqualTo(state));
  }

  void awaitScreen(String agent, String text) {
    await().untilAsserted(() -> assertThat(gt("peek", agent).out()).contains(text));
  }

  /** The nudge's status. */
  String nudge(String agent, String text) {
    return gt("nudge", "--json", agent, "--", text).ok().json().get("status").asText();
  }

  void set(String key, String value) {
    gt("config", "set", key, value).ok();
  }

  /** Slings the beads to the shell agent, and waits. */
  Ran land(String... ids) {
    return gt(
        Stream.concat(Stream.of("sling", "--agent", "shell", "--wait", "--json"), Stream.of(ids))
            .toArray(String[]::new));
  }

  ProcessHandle daemon() {
    return ProcessHandle.of(gt("daemon", "start", "--json").ok().json().get("pid").asLong())
        .orElseThrow();
  }

  Path write(String file, String text) {
    unchecked(() -> Files.createDirectories(directory.resolve(file).getParent()));
    return unchecked(() -> Files.writeString(directory.resolve(file), text));
  }

  /** The lines of a file in {@code $NOTES}; none if there is no such file. */
  List<String> notes(String name) {
    Path file = Path.of(environment.get("NOTES"), name);
    return Files.exists(file) ? unchecked(() -> Files.readAllLines(file)) : List.of();
  }

  void awaitNotes(String name, int lines) {
    await().untilAsserted(() -> assertThat(notes(name)).hasSize(lines));
  }

  void openGate() {
    sh("touch \"$NOTES/gate\"");
  }

  static <T> T unchecked(Callable<T> action) {
    try {
      return action.call();
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }
}
