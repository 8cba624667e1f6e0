/*
 * The fast thin client. Usage: client BUILD_FOLDER PROGRAM [ARGUMENT...]
 *
 * It relays one command to the daemon, which it has the Java client start. When
 * the daemon is of another build, or dies, that one takes over. Frames are as in
 * Frame.java: a type byte, a four-byte big-endian length, and the payload.
 */
#define _DEFAULT_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

enum { HEADER = 5, CHUNK = 65536, PATH_BYTES = 8192 };

extern char **environ;

static int daemon_fd = -1;
static const char *build, *program;

static struct termios cooked;
static volatile sig_atomic_t is_raw, resized;

static void leave_raw(void) {
  if (is_raw) tcsetattr(0, TCSANOW, &cooked);
  is_raw = 0;
}

static void fail(const char *message) {
  leave_raw();
  fprintf(stderr, "%s: %s\n", program, message);
  exit(1);
}

static void *allocate(size_t size) {
  void *memory = calloc(1, size);
  if (!memory) fail("out of memory");
  return memory;
}

static int read_all(int fd, char *bytes, size_t size) {
  while (size > 0) {
    ssize_t count = read(fd, bytes, size);
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return 0;
    bytes += count;
    size -= (size_t)count;
  }
  return 1;
}

static int write_all(int fd, const char *bytes, size_t size) {
  while (size > 0) {
    ssize_t count = write(fd, bytes, size);
    if (count < 0 && (errno == EINTR || errno == EAGAIN)) continue;
    if (count < 0) return 0;
    bytes += count;
    size -= (size_t)count;
  }
  return 1;
}

/* The payload starts at frame + HEADER. A failure shows at the next read. */
static void send_frame(char type, char *frame, size_t size) {
  frame[0] = type;
  for (int i = 0; i < 4; i++) frame[1 + i] = (char)(size >> (24 - 8 * i));
  write_all(daemon_fd, frame, HEADER + size);
}

static void hand_over(char **arguments, size_t count) {
  leave_raw();
  char script[PATH_BYTES];
  snprintf(script, sizeof script, "%s/java-client", build);
  char **command = allocate((count + 4) * sizeof *command);
  command[0] = script;
  command[1] = (char *)build;
  command[2] = (char *)program;
  memcpy(command + 3, arguments, count * sizeof *command);
  execv(script, command);
  fail("cannot start the Java client. Build again with `mvn package`.");
}

/* In a child, so that a program which the command hands over to can still take this process's place. */
static void start_daemon(void) {
  int status = 0;
  pid_t child = fork();
  if (child == 0) hand_over((char *[]){"--start-daemon"}, 1);
  if (child > 0 && waitpid(child, &status, 0) == child && status != 0) exit(1);
}

/* A socket's address is short, so a long home is entered for a moment. */
static int connect_to_daemon(const char *directory) {
  char home[PATH_BYTES];
  const char *chosen = getenv("GT_HOME"), *user = getenv("HOME");
  if (chosen && *chosen) snprintf(home, sizeof home, "%s", chosen);
  else if (user) snprintf(home, sizeof home, "%s/.gastown", user);
  else return 0;

  struct sockaddr_un address = {.sun_family = AF_UNIX};
  size_t room = sizeof address.sun_path;
  int is_long = (size_t)snprintf(address.sun_path, room, "%s/daemon.sock", home) >= room;
  if (is_long) {
    if (chdir(home) != 0) return 0;
    strcpy(address.sun_path, "daemon.sock");
  }
  daemon_fd = socket(AF_UNIX, SOCK_STREAM, 0);
  fcntl(daemon_fd, F_SETFD, FD_CLOEXEC);
  int connected = connect(daemon_fd, (struct sockaddr *)&address, sizeof address) == 0;
  if (is_long && chdir(directory) != 0) fail("cannot return to the working directory");
  return connected;
}

static void send_request(const char *directory, char **arguments, int count) {
  char path[PATH_BYTES], id[64] = "", number[16];
  snprintf(path, sizeof path, "%s/build-id", build);
  int file = open(path, O_RDONLY);
  if (read(file, id, sizeof id - 1) <= 0) fail("the build is incomplete. Run `mvn package`.");
  close(file);
  id[strcspn(id, "\n")] = 0;
  snprintf(number, sizeof number, "%d", count);

  char terminals[] = {isatty(2) ? 't' : '-', isatty(1) ? 'o' : '-', 0};
  char *fixed[] = {"1", id, (char *)program, (char *)directory, terminals, number, NULL};
  char **lists[] = {fixed, arguments, environ};
  size_t size = 0;
  for (int i = 0; i < 3; i++)
    for (char **word = lists[i]; *word; word++) size += strlen(*word) + 1;
  char *frame = allocate(HEADER + size), *end = frame + HEADER;
  for (int i = 0; i < 3; i++)
    for (char **word = lists[i]; *word; word++) end = stpcpy(end, *word) + 1;
  send_frame('Q', frame, size);
  free(frame);
}

static void send_file(size_t wanted, const char *name) {
  static char frame[HEADER + CHUNK];
  int file = strcmp(name, "-") == 0 ? 0 : open(name, O_RDONLY);
  ssize_t count = -1;
  while (file >= 0 && (count = read(file, frame + HEADER, wanted < CHUNK ? wanted : CHUNK)) > 0) {
    send_frame('D', frame, (size_t)count);
    wanted -= (size_t)count;
  }
  if (count == 0) send_frame('D', frame, 0);
  else send_frame('F', frame, (size_t)snprintf(frame + HEADER, CHUNK, "%s", strerror(errno)));
  if (file > 0) close(file);
}

/* Gives the command a moment to answer Ctrl-C; a second one ends the client at once. */
static void on_signal(int number) {
  static char frame[HEADER];
  if (number == SIGWINCH) {
    resized = 1;
    return;
  }
  leave_raw();
  if (number == SIGALRM) _exit(130);
  send_frame('I', frame, 0);
  alarm(2);
}

static void handle_signals(void) {
  struct sigaction once = {.sa_handler = on_signal, .sa_flags = SA_RESETHAND};
  sigaction(SIGINT, &once, NULL);
  sigaction(SIGALRM, &once, NULL);
  signal(SIGPIPE, SIG_IGN);
}

static void enter_raw(void) {
  static char frame[HEADER];
  if (!isatty(1) || tcgetattr(0, &cooked) != 0) {
    send_frame('F', frame, 0);
    return;
  }
  struct sigaction action = {.sa_handler = on_signal};
  sigaction(SIGWINCH, &action, NULL);
  sigaction(SIGTERM, &action, NULL);
  struct termios raw = cooked;
  cfmakeraw(&raw);
  is_raw = resized = 1;
  tcsetattr(0, TCSANOW, &raw);
}

/* Passes on the terminal's size and keys until the daemon has something to say. */
static void relay_terminal(void) {
  static char frame[HEADER + 4096];
  while (is_raw) {
    if (resized) {
      struct winsize size = {0};
      resized = 0;
      ioctl(0, TIOCGWINSZ, &size);
      send_frame('Z', frame, (size_t)sprintf(frame + HEADER, "%d%c%d", size.ws_col, 0, size.ws_row) + 1);
    }
    struct pollfd sources[] = {{.fd = daemon_fd, .events = POLLIN}, {.fd = 0, .events = POLLIN}};
    if (poll(sources, 2, -1) < 0) continue;
    if (sources[1].revents) {
      ssize_t count = read(0, frame + HEADER, sizeof frame - HEADER);
      send_frame('K', frame, count > 0 ? (size_t)count : 0);
      if (count <= 0) leave_raw();
    }
    if (sources[0].revents) return;
  }
}

static char **split_words(char *words, size_t size, size_t *count) {
  char **list = allocate((size + 1) * sizeof *list);
  *count = 0;
  for (char *word = words; word < words + size; word += strlen(word) + 1) list[(*count)++] = word;
  return *count > 0 ? list : NULL;
}

int main(int argc, char **argv) {
  if (argc < 3) return 2;
  build = argv[1];
  program = argv[2];
  char **on_loss = argv + 3, directory[PATH_BYTES];
  size_t on_loss_count = (size_t)argc - 3;
  if (!getcwd(directory, sizeof directory)) fail("the working directory is gone. Change to another.");
  if (!connect_to_daemon(directory)) {
    if (argc > 3 && strcmp(argv[3], "daemon") != 0 && argv[3][0] != '-') start_daemon();
    if (!connect_to_daemon(directory)) hand_over(on_loss, on_loss_count);
  }
  handle_signals();
  send_request(directory, argv + 3, argc - 3);

  unsigned char header[HEADER];
  int told_what_to_do_on_loss = 0;
  atexit(leave_raw);
  while (relay_terminal(), read_all(daemon_fd, (char *)header, HEADER)) {
    size_t size = (size_t)header[1] << 24 | (size_t)header[2] << 16 | (size_t)header[3] << 8 | header[4];
    char *payload = allocate(size + 1);
    if (!read_all(daemon_fd, payload, size)) break;
    if (!told_what_to_do_on_loss) on_loss = NULL;
    switch (header[0]) {
      case 'O':
      case 'E':
        if (write_all(header[0] == 'O' ? 1 : 2, payload, size)) break;
        if (errno == EPIPE) return 141;
        fail(strerror(errno));
        break;
      case 'R':
        send_file(strtoul(payload, NULL, 10), payload + strlen(payload) + 1);
        break;
      case 'L':
        told_what_to_do_on_loss = 1;
        on_loss = split_words(payload, size, &on_loss_count);
        continue; /* The words live in the payload. */
      case 'T':
        if (size > 0) enter_raw();
        else leave_raw();
        break;
      case 'P':
        signal(SIGPIPE, SIG_DFL);
        execvp(payload, split_words(payload, size, &size));
        fail(strerror(errno));
        break;
      case 'X':
        return (unsigned char)payload[0];
    }
    free(payload);
  }
  if (on_loss) hand_over(on_loss, on_loss_count);
  fail("the daemon went away during this command. Check whether it took effect before you repeat it;"
       " `gt daemon logs` may say why.");
}
