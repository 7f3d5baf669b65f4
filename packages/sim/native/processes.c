// Starts and kills the server, and runs its processes one at a time.
#include "supervisor.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <linux/futex.h>
#include <math.h>
#include <pwd.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define TIME_LIMIT_MS 60000
#define CHILDREN_FILE "/proc/thread-self/children"

struct state *state;
static const struct passwd *server_user; // NULL if the server runs as the current user.
static pid_t server_pid;                 // The real pid of the first process, or 0.
static int yields;                       // The other end of YIELD_FD.
static int pidfds[MAX_PROCESSES];        // 0 until a slot's process first runs.
static uint64_t random_state;
static int64_t time_limit_at;

static void move_descriptor(int from, int to, const char *call) {
  require(from >= 0, call);
  require(dup2(from, to) == to && close(from) == 0, "dup2");
}

void prepare_processes(const char *library, const char *user) {
  // The fixed descriptors are taken first, so that no call below returns one of them.
  for (int fd = FOLDER_FD; fd <= LIBRARY_FD; fd++) require(dup2(STDERR_FILENO, fd) == fd, "dup2");
  // As the subreaper, this process inherits the server's orphans, so it can kill them all.
  require(prctl(PR_SET_CHILD_SUBREAPER, 1) == 0, "prctl");
  require(access(CHILDREN_FILE, R_OK) == 0, CHILDREN_FILE);

  require(mkdir("server", 0700) == 0, "mkdir");
  if (user) {
    errno = ENOENT;
    require((server_user = getpwnam(user)), "finding the unprivileged user");
    require(chown("server", server_user->pw_uid, server_user->pw_gid) == 0, "chown");
  }
  move_descriptor(open("server", O_RDONLY | O_DIRECTORY), FOLDER_FD, "opening the server's folder");
  move_descriptor(open(library, O_RDONLY), LIBRARY_FD, "opening the preloaded library");
  move_descriptor(memfd_create("state", 0), STATE_FD, "memfd_create");
  require(ftruncate(STATE_FD, sizeof *state) == 0, "ftruncate");
  struct state *mapped = mmap(NULL, sizeof *state, PROT_READ | PROT_WRITE, MAP_SHARED, STATE_FD, 0);
  require(mapped != MAP_FAILED, "mmap");
  state = mapped;
  int ends[2];
  require(pipe2(ends, O_CLOEXEC | O_NONBLOCK) == 0, "pipe2");
  yields = ends[0];
  move_descriptor(ends[1], YIELD_FD, "pipe2");
}

static bool drop_privileges(void) {
  if (!server_user) return true;
  return setgroups(0, NULL) == 0 && setgid(server_user->pw_gid) == 0 && setuid(server_user->pw_uid) == 0;
}

static _Noreturn void execute(char **arguments, int log) {
  char preload[32];
  snprintf(preload, sizeof preload, "/proc/self/fd/%d", LIBRARY_FD);
  int null = open("/dev/null", O_RDONLY | O_CLOEXEC);
  if (dup2(log, STDERR_FILENO) >= 0 && dup2(log, STDOUT_FILENO) >= 0 && dup2(null, STDIN_FILENO) >= 0 &&
      chdir("/") == 0 && drop_privileges() && prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 &&
      signal(SIGPIPE, SIG_DFL) != SIG_ERR && setenv("LD_PRELOAD", preload, 1) == 0) {
    execv(arguments[0], arguments);
  }
  dprintf(STDERR_FILENO, "%s cannot run %s: %m\n", server_user ? server_user->pw_name : "this user", arguments[0]);
  _exit(127);
}

void start_server(char **arguments, bool scheduled, uint32_t seed) {
  kill_server();
  random_state = seed;
  state->scheduled = scheduled;
  state->seed = next_random(&random_state);
  // Some servers seed a generator with their pid and the time, so the pid depends on the seed too.
  state->next_pid = 1000 + (pid_t)(next_random(&random_state) % 1000000);
  state->slots = 1;
  struct process *first = &state->processes[0];
  *first = (struct process){.pid = state->next_pid++, .runnable = true, .timeout_at = NEVER, .alarm_at = NEVER};

  int log = open("log", O_WRONLY | O_CREAT | O_TRUNC | O_APPEND | O_CLOEXEC, 0600);
  require(log >= 0, "opening the server's log");
  // The first process starts its turn at once, so `run_process` must not give it another.
  first->running = 1;
  pid_t pid = fork();
  require(pid >= 0, "fork");
  if (pid == 0) {
    first->real_pid = getpid();
    execute(arguments, log);
  }
  server_pid = pid;
  require(close(log) == 0, "close");
}

void signal_server(int number) {
  if (server_pid) require(kill(server_pid, number) == 0, "kill");
}

static void close_pidfd(int slot) {
  if (pidfds[slot] && close(pidfds[slot]) != 0) perror("close");
  pidfds[slot] = 0;
}

// This also runs while the supervisor fails, so it only prints its own errors.
void kill_server(void) {
  // Each round kills one generation. The children of the killed processes become this process's own.
  for (pid_t reaped; (reaped = waitpid(-1, NULL, WNOHANG)) >= 0;) {
    if (reaped > 0) continue;
    FILE *children = fopen(CHILDREN_FILE, "re");
    if (!children) {
      perror(CHILDREN_FILE);
      break;
    }
    for (pid_t pid; fscanf(children, "%d", &pid) == 1;) {
      if (kill(pid, SIGKILL) != 0) perror("kill");
    }
    if (fclose(children) != 0 || wait(NULL) < 0) perror("wait");
  }
  server_pid = 0;
  if (!state || !state->slots) return;
  for (int slot = 0; slot < state->slots; slot++) close_pidfd(slot);
  memset(state->processes, 0, (size_t)state->slots * sizeof *state->processes);
  state->slots = 0;
  for (char byte; read(yields, &byte, 1) == 1;) continue;
}

static int64_t real_milliseconds(void) {
  struct timespec now;
  require(clock_gettime(CLOCK_MONOTONIC, &now) == 0, "clock_gettime");
  return now.tv_sec * INT64_C(1000) + now.tv_nsec / 1000000;
}

void start_timing(void) { time_limit_at = real_milliseconds() + TIME_LIMIT_MS; }

bool run_process(int slot) {
  struct process *process = &state->processes[slot];
  bool is_starting = slot == 0 && !pidfds[0];
  if (!pidfds[slot]) {
    int pidfd = (int)syscall(SYS_pidfd_open, slot == 0 ? server_pid : process->real_pid, 0);
    require(pidfd >= 0, "pidfd_open, which needs Linux 5.3");
    pidfds[slot] = pidfd;
  }
  process->runnable = false;
  if (!is_starting) {
    process->running = 1;
    require(syscall(SYS_futex, &process->running, FUTEX_WAKE, 1, NULL, NULL, 0) >= 0, "futex");
  }

  struct pollfd yielded = {.fd = yields, .events = POLLIN}, exited = {.fd = pidfds[slot], .events = POLLIN};
  int64_t remaining = time_limit_at - real_milliseconds();
  if (remaining <= 0 || !wait_for(&yielded, &exited, (int)remaining)) return false;
  if (yielded.revents) {
    require(read(yields, &(char){0}, 1) == 1, "read");
    return true;
  }
  close_pidfd(slot);
  process->exited = true;
  if (slot > 0) {
    state->processes[process->parent].exited_child = process->real_pid;
    state->processes[process->parent].runnable = true;
  }
  // The orphans' parent slot must not name whichever process gets this slot next.
  for (int other = 1; other < state->slots; other++) {
    if (state->processes[other].parent == slot) state->processes[other].parent = other;
  }
  return true;
}

static bool is_alive(const struct process *process) { return process->pid && !process->exited; }

static int64_t deadline_of(const struct process *process) {
  return process->timeout_at < process->alarm_at ? process->timeout_at : process->alarm_at;
}

int pick_process(bool at_random) {
  int ready[MAX_PROCESSES];
  unsigned count = 0;
  for (int slot = 0; slot < state->slots && is_alive(&state->processes[0]); slot++) {
    const struct process *process = &state->processes[slot];
    bool can_run = process->runnable || deadline_of(process) <= state->monotonic_time;
    if (is_alive(process) && can_run) ready[count++] = slot;
  }
  if (count == 0) return -1;
  return ready[at_random && count > 1 ? next_random(&random_state) % count : 0];
}

bool server_has_exited(int *status) {
  if (!server_pid) return false;
  pid_t pid = waitpid(server_pid, status, state->processes[0].exited ? 0 : WNOHANG);
  require(pid >= 0, "waitpid");
  return pid > 0;
}

struct deadlines next_deadlines(void) {
  struct deadlines next = {INFINITY, INFINITY};
  for (int slot = 0; slot < state->slots; slot++) {
    const struct process *process = &state->processes[slot];
    if (!is_alive(process) || deadline_of(process) == NEVER) continue;
    double *earliest = process->serves_clients ? &next.clients : &next.background;
    if ((double)deadline_of(process) < *earliest) *earliest = (double)deadline_of(process);
  }
  return next;
}
