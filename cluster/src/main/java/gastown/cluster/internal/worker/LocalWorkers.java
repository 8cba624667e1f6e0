package gastown.cluster.internal.worker;

import static java.util.Objects.requireNonNullElse;

import gastown.client.internal.Connection;
import gastown.client.internal.Frame;
import gastown.client.internal.Home;
import gastown.client.internal.Service;
import gastown.cluster.internal.wire.Machine;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Digests;
import gastown.text.internal.Refusal;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;

/** The workers that run from one {@code GT_HOME}. Each has a home of its own inside that. */
public record LocalWorkers(Home home) {
  /** A frame for a worker's socket, whose text says whether it is to leave at once. */
  static final char DISMISS = 'd';

  /** A worker's home, which is its own for as long as the lock is held. */
  record Seated(String name, Home home, FileLock lock) {}

  /** Without a name, the first of this machine's that no running worker has. */
  Seated claim(Joining joining) throws IOException {
    for (int number = 1; ; number++) {
      String name =
          joining.name().isEmpty()
              ? Machine.name() + "-" + Digests.sha256(home.root() + " " + number).substring(0, 4)
              : joining.name();
      Home own = new Home(home.workers().resolve(name + "@" + joining.town()));
      own.create();
      FileChannel file =
          FileChannel.open(
              own.lock(Service.DAEMON), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      FileLock lock = file.tryLock();
      if (lock != null) {
        AtomicFile.writeIfAbsent(own.workerIdentity(), Digests.randomHex(8));
        return new Seated(name, own, lock);
      }
      file.close();
      if (!joining.name().isEmpty()) {
        throw new Refusal("the worker " + name + " runs here already. Choose a different --name.");
      }
    }
  }

  /**
   * Has the named ones leave, or with no name all: {@code now}, or when their work is done. Gives
   * those that heard.
   */
  public List<String> sendAway(List<String> names, boolean now) {
    List<String> heard = new ArrayList<>();
    for (File folder : requireNonNullElse(home.workers().toFile().listFiles(), new File[0])) {
      String name = folder.getName().split("@", -1)[0];
      if ((names.isEmpty() || names.contains(name)) && tell(new Home(folder.toPath()), now)) {
        heard.add(name);
      }
    }
    return heard;
  }

  private static boolean tell(Home worker, boolean now) {
    try (Connection connection =
        Connection.to(worker.socket(Service.DAEMON)).orElseThrow(EOFException::new)) {
      connection.send(Frame.ofText(DISMISS, Boolean.toString(now)));
      return connection.receive().type() == DISMISS;
    } catch (IOException e) {
      return false;
    }
  }
}
