package gastown.daemon.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.security.auth.module.UnixSystem;
import gastown.git.internal.Executables;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/** The dashboard in Chromium. It leaves screenshots in {@code target/screenshots}. */
@Tag("browser")
class BrowserIT {
  @RegisterExtension static final Sandbox SANDBOX = new Sandbox();

  private static final String MARKUP = "<img src=x onerror=alert(1)>";

  private ChromeDriver browser;

  private static File program(String name) {
    return Executables.find(name, System.getenv())
        .orElseThrow(() -> new IllegalStateException(name + " is not on PATH"))
        .toFile();
  }

  private void open(Place town) {
    String scratch = town.environment().get("TMPDIR");
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(program("chromium"))
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--window-size=1360,1345",
                "--user-data-dir=" + scratch + "/chromium");
    if (new UnixSystem().getUid() == 0) {
      options.addArguments("--no-sandbox");
    }
    browser =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(program("chromedriver"))
                .withEnvironment(Map.of("HOME", scratch, "TMPDIR", scratch))
                .build(),
            options);
    browser.get(town.gt("dashboard").ok().out().strip());
  }

  @AfterEach
  void close() {
    Optional.ofNullable(browser).ifPresent(ChromeDriver::quit);
  }

  private void awaitText(String section, String... texts) {
    await()
        .untilAsserted(
            () -> assertThat(browser.findElement(By.id(section)).getText()).contains(texts));
  }

  /** A section may be redrawn between finding its button and the click. */
  private void press(String section, String near, String label) {
    await()
        .ignoreExceptionsInstanceOf(WebDriverException.class)
        .untilAsserted(
            () ->
                browser
                    .findElement(
                        By.xpath(
                            "//*[@id='%s']/descendant-or-self::*[contains(., '%s')]/button[.='%s']"
                                .formatted(section, near, label)))
                    .click());
  }

  private void answer(String text, String label) {
    browser.findElement(By.tagName("textarea")).sendKeys(text);
    press("dialog", "", label);
  }

  private void photograph(String name) throws IOException {
    Set<Object> backgrounds = new HashSet<>();
    for (String scheme : List.of("light", "dark")) {
      browser.executeCdpCommand(
          "Emulation.setEmulatedMedia",
          Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
      backgrounds.add(
          browser.executeScript("return getComputedStyle(document.body).backgroundColor"));
      Files.write(
          Files.createDirectories(Path.of("target/screenshots"))
              .resolve(name + "-" + scheme + ".png"),
          browser.getScreenshotAs(OutputType.BYTES));
    }
    assertThat(backgrounds).hasSize(2);
    assertThat(browser.executeScript("return document.documentElement.scrollWidth <= innerWidth"))
        .isEqualTo(true);
  }

  private static Place busyTown() {
    Place town = SANDBOX.town();
    town.set("max_attempts", "2");
    town.set(
        "merge_queue.test_command",
        "test ! -e broken || test -e $NOTES/mended || { echo '1 test failed: export_test'; exit 1; }");
    town.agent(
        "coder",
        """
         grep '^# Task' "$GT_PROMPT_FILE"; echo "Editing $GT_BEAD.txt"; echo "attempt $GT_ATTEMPT" >$GT_BEAD.txt
        case $GT_BEAD in *-schema|*-flag) ;; *-export) touch broken ;; *) echo 'Running the tests'; %s ;; esac"""
            .formatted(Place.LISTEN));
    town.agent(
        "reader",
        "case $GT_BEAD in *-flag) git log -1 --stat --format=%s; read -r line ;; *) gt mq approve $GT_BEAD ;; esac");
    town.write(
        "../tasks.json",
        """
        [{"id": "schema", "title": "Add the orders table"}, {"id": "flag", "title": "Add a --version flag"}, {"id": "export", "title": "Export orders as CSV"},
         {"id": "api", "title": "List orders in the API", "needs": ["schema"]}, {"id": "search", "title": "Search by customer", "needs": ["schema"]},
         {"id": "page", "title": "Show the orders page", "needs": ["api", "search"]}, {"id": "docs", "title": "Describe the API", "needs": ["api"]}]""");
    town.gt("sling", "--backlog", "../tasks.json", "--agent", "coder", "--witness-agent", "reader")
        .ok();
    return town;
  }

  @Test
  void showsTheTownLiveAndItsButtonsWork() throws IOException {
    Place town = busyTown();
    open(town);
    awaitText("attention", "app-export", "test_command failed");
    awaitText("agents", "Editing app-api.txt", "Editing app-search.txt", "app-flag.txt |");
    awaitText("convoys", "1/7");
    awaitText("graph", "Show the orders page");
    awaitText("costs", "polecat");
    photograph("town");

    press("agents", "List orders", "Nudge");
    answer(MARKUP, "Send");
    await()
        .untilAsserted(
            () -> assertThat(town.notes("heard")).containsExactly("[from overseer] " + MARKUP));
    town.create(MARKUP, "--deps", "app-api");
    Stream.of("agents", "beads", "graph").forEach(section -> awaitText(section, MARKUP));
    assertThat(browser.findElements(By.tagName("img"))).isEmpty();

    press("attention", "app-export", "View");
    awaitText("dialog", "+attempt 2", "1 test failed: export_test", "Editing app-export.txt");
    town.sh("touch $NOTES/mended");
    press("dialog", "", "Retry");
    town.awaitStage("app-export", "landed");

    press("queue", "app-flag", "View");
    awaitText("dialog", "+attempt 1");
    photograph("change");
    press("dialog", "", "Reject");
    answer("-v too", "Reject");
    await()
        .untilAsserted(
            () ->
                assertThat(town.bead("app-flag").at("/gastown/setback/reason").asText())
                    .endsWith("-v too"));
    awaitText("events", "app-flag: in_review -> queued");
    town.awaitStage("app-flag", "in_review");
    press("queue", "app-flag", "Approve");
    town.awaitStage("app-flag", "landed");

    press("header", "", "Pause");
    awaitText("header", "paused");
    press("header", "", "Resume");
    awaitText("toast", "Resumed");
    awaitText("header", "Pause");
    town.gt("dashboard", "--stop").ok();
    awaitText("offline", "does not answer");
    press("header", "", "Pause");
    awaitText("toast", "does not answer");
    town.gt("stop", "--all").ok();
  }

  @Test
  void showsAHundredAgentsAndFetchesTheScreensInSight() throws IOException {
    Place town = SANDBOX.town();
    town.agent("waiter", "echo \"Working on $GT_BEAD\"; read -r line");
    town.sh(
        "seq 100 | sed 's/.*/- [ ] Task &/' >../tasks.md; gt sling --backlog ../tasks.md --agent waiter --no-review --parallel 100");
    open(town);
    awaitText("header", "100 agents running");
    By screens = By.className("screen");
    await().until(() -> browser.findElements(screens).get(0).getText().contains("Working on"));
    photograph("hundred");
    browser.executeScript("arguments[0].scrollIntoView()", browser.findElements(screens).get(99));
    await().until(() -> browser.findElements(screens).get(99).getText().contains("Working on"));
    town.gt("stop", "--all").ok();
  }
}
