package gastown.git.internal;

import static java.util.Objects.requireNonNullElse;

import java.nio.file.Path;

/** Keeps a repository compact. Unlike a gc, this locks no ref and drops no object. */
public final class Repack {
  // Objects spread evenly over 256 folders, so this stands for about 2,000.
  private static final int MANY_IN_ONE_FOLDER = 8;

  private Repack() {}

  public static boolean hasManyLooseObjects(Path gitFolder) {
    return requireNonNullElse(gitFolder.resolve("objects/00").toFile().list(), new String[0]).length
        >= MANY_IN_ONE_FOLDER;
  }

  /** With these, git joins the loose objects and the small packs, and leaves the large alone. */
  public static String[] arguments() {
    return new String[] {
      "-c",
      "core.fsync=all",
      "repack",
      "--geometric=2",
      "-d",
      "-l",
      "-n",
      "--quiet",
      "--threads=1",
      "--no-write-bitmap-index"
    };
  }
}
