package gastown.daemon.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Runs the commands of the manual's tour. What a comment says after a command must be in its
 * output.
 */
class TourIT {
  @RegisterExtension static final Sandbox SANDBOX = new Sandbox();

  @Test
  void everyCommandWorksAsItIsWritten() throws IOException {
    List<String> lines =
        Pattern.compile("(?s)```sh\n(.*?)```")
            .matcher(Files.readString(Sandbox.CHECKOUT.resolve("docs/tour.md")))
            .results()
            .flatMap(block -> block.group(1).lines())
            .toList();
    assertThat(lines).hasSizeGreaterThan(20);
    Place place = SANDBOX.folder();
    for (String line : lines) {
      String[] parts = line.split("\\s+# ", 2);
      String[] output = place.sh(parts[0] + " || exit; echo; echo \"@$PWD\"").split("@(?=/[^@]*$)");
      assertThat(output[0]).as(line).contains(parts.length > 1 ? parts[1] : "");
      place = place.in(output[1]);
    }
  }
}
