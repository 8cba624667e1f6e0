package gastown.roles.internal.launch;

import com.github.mustachejava.DefaultMustacheFactory;
import com.github.mustachejava.MustacheException;
import com.github.mustachejava.MustacheFactory;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import gastown.town.internal.Layout;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The prompts of {@code templates/}, as a town has overridden and extended them. */
public record Templates(Layout layout) {
  private static final MustacheFactory BUILT_IN =
      new DefaultMustacheFactory("templates") {
        @Override
        public void encode(String value, Writer writer) {
          try {
            writer.write(value); // Prompts are not HTML.
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        }
      };

  /** The town's own files that go into the named prompt. */
  public List<Path> ownFiles(String name) {
    return Stream.concat(layout.template(name).stream(), layout.directives(name).stream()).toList();
  }

  public String render(String name, Map<String, ?> values) {
    String text =
        layout
            .template(name)
            .map(own -> renderOwn(own, values))
            .orElseGet(
                () ->
                    BUILT_IN.compile(name + ".md").execute(new StringWriter(), values).toString());
    return text.stripTrailing()
        + "\n"
        + layout.directives(name).stream()
            .map(file -> "\n" + TextFile.read(file).text().strip() + "\n")
            .collect(Collectors.joining());
  }

  private static String renderOwn(Path file, Map<String, ?> values) {
    try {
      return BUILT_IN
          .compile(new StringReader(TextFile.read(file).text()), String.valueOf(file.getFileName()))
          .execute(new StringWriter(), values)
          .toString();
    } catch (MustacheException e) {
      throw new Refusal(
          file + " is not a valid template: " + Failures.describe(e) + ". Correct or delete it.");
    }
  }
}
