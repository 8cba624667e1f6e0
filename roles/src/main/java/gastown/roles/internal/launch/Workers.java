package gastown.roles.internal.launch;

import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.work.Job;
import gastown.town.internal.worktrees.Handin;
import java.util.List;
import java.util.Optional;

/** Where a town's polecats can run, and what differs for one that runs on another machine. */
public interface Workers {
  /** Those of a town that is still being opened. */
  Workers NONE =
      new Workers() {
        @Override
        public List<Berth> berths(Rig rig) {
          return List.of();
        }

        @Override
        public void start(String worker, Job job, String commit, Startup startup) {
          throw new Refusal("the town is not open yet.");
        }

        @Override
        public Optional<Handin> collect(String sessionId) {
          return Optional.empty();
        }
      };

  /** This machine's too. */
  List<Berth> berths(Rig rig);

  /** Returns before the worker has begun. The session is listed from here on, as any other is. */
  void start(String worker, Job job, String commit, Startup startup);

  /**
   * Brings the session's commit to its branch here, and its report to its file. Nothing if it is on
   * no worker.
   */
  Optional<Handin> collect(String sessionId);

  /** The town is closed. Sessions go on. */
  default void close() {}
}
