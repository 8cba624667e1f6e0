package gastown.daemon.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import gastown.commands.internal.Guide;
import gastown.text.internal.AtomicFile;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class ReferenceTest {
  @Test
  void theReferenceIsWhatTheCommandsSay() throws IOException {
    for (Guide guide : ManualFiles.guides()) {
      Path page = Path.of("../docs/commands/" + guide.program() + ".md");
      if (Boolean.getBoolean("gastown.rewrite")) {
        AtomicFile.write(page, guide.markdown());
      }
      assertThat(page)
          .as("rewrite it with `mvn -Dquick -Dgastown.rewrite test`")
          .content(UTF_8)
          .isEqualTo(guide.markdown());
    }
  }
}
