package gastown.gt.internal.towns;

import gastown.gt.internal.call.GtCall;
import gastown.text.internal.Refusal;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say which layer of settings is meant. */
final class SettingsScope {
  @Option(names = "--rig", paramLabel = "RIG", description = "That rig's.")
  @Nullable String rig;

  @Option(names = "--town", description = "The town's, which every rig inherits.")
  boolean town;

  /** {@code usual} is taken if neither flag is given. */
  GtCall of(GtCall usual) {
    if (town && rig != null) {
      throw new Refusal("--town contradicts --rig. Leave one out.");
    }
    return town ? usual.atHeadquarters() : rig == null ? usual : usual.inRig(rig);
  }
}
