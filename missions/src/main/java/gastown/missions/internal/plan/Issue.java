package gastown.missions.internal.plan;

import gastown.missions.internal.github.IssueRef;
import java.util.List;

/** An issue that a mission is to resolve. {@code needs} has all its prerequisites, open or not. */
public record Issue(
    IssueRef ref, String title, String description, List<String> labels, List<IssueRef> needs) {
  /** The numbers of those in its own repository. */
  public List<Integer> dependsOn() {
    return needs.stream()
        .filter(need -> need.repository().equals(ref.repository()))
        .map(IssueRef::number)
        .toList();
  }
}
