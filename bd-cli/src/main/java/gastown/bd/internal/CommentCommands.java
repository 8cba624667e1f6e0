package gastown.bd.internal;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Edits;
import gastown.beads.internal.Ids;
import gastown.text.internal.Json;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code bd comment} and {@code bd comments}. */
final class CommentCommands {
  private CommentCommands() {}

  @Command(description = "Show a bead's comments.")
  static final class ListComments extends BdAction {
    @Parameters(paramLabel = "ID", description = "The bead.")
    String id = "";

    @Override
    void run(BdCall call) {
      call.route(id);
      Bead bead = Ids.forReading(call.beads(), id);
      call.report(
          () -> Json.array().addAll(bead.json("comments").valueStream().toList()),
          () ->
              bead.commentCount() == 0
                  ? "No comments on " + bead.id() + "."
                  : BeadText.comments(bead));
    }
  }

  @Command(description = "Add a comment to a bead.")
  static final class Add extends BdAction {
    @Parameters(index = "0", paramLabel = "ID", description = "The bead.")
    String id = "";

    @Parameters(index = "1..*", paramLabel = "TEXT", description = "The comment.")
    List<String> words = new ArrayList<>();

    @Option(
        names = {"-f", "--file"},
        paramLabel = "FILE",
        description = "Read it from a file; - for standard input.")
    @Nullable String file;

    @Option(names = "--stdin", description = "The same as --file -.")
    boolean stdin;

    @Option(
        names = {"-a", "--author"},
        paramLabel = "NAME",
        description = "Who says it. Default: the actor.")
    String author = "";

    @Override
    protected boolean repeatable() {
      return false;
    }

    @Override
    void run(BdCall call) {
      call.route(id);
      String text =
          call.text("the comment", words.isEmpty() ? null : String.join(" ", words), file, stdin)
              .orElse("");
      ObjectNode comment =
          call.write(
              transaction -> {
                String bead = Ids.forWriting(transaction.beads(), id).id();
                transaction.describe("comment on " + bead);
                return Edits.comment(
                    transaction, bead, author.isBlank() ? transaction.actor() : author, text);
              });
      call.confirm(() -> comment, () -> "Comment added to " + comment.path("issue_id").asText());
    }
  }
}
