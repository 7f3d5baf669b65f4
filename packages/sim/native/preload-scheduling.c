// Turns every wait into a yield to the supervisor, and gives processes repeatable ids.
#include "preload.h"

#include <errno.h>
#include <linux/futex.h>
#include <poll.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/select.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

struct state *state;
__thread struct process *self __attribute__((tls_model("initial-exec")));
uint64_t random_state;
int64_t time_waited;

void require(bool succeeded, const char *call) {
  if (succeeded) return;
  dprintf(STDERR_FILENO, "the simulator's library failed in %s: %m\n", call);
  _exit(EXIT_FAILURE);
}

__attribute__((constructor)) static void attach(void) {
  state = mmap(NULL, sizeof *state, PROT_READ | PROT_WRITE, MAP_SHARED, STATE_FD, 0);
  require(state != MAP_FAILED, "mmap");
  self = &state->processes[0];
  random_state = state->seed;
  // A program that a scheduled server executes has no slot, so it runs as part of its parent's turn.
  if (state->scheduled) require(unsetenv("LD_PRELOAD") == 0, "unsetenv");
}

// Waiting

static sigset_t block_signals(void) {
  sigset_t all, previous;
  sigfillset(&all);
  require(sigprocmask(SIG_BLOCK, &all, &previous) == 0, "sigprocmask");
  return previous;
}

static void restore_signals(const sigset_t *mask) { require(sigprocmask(SIG_SETMASK, mask, NULL) == 0, "sigprocmask"); }

static void wait_for_turn(void) {
  while (!self->running) {
    if (syscall(SYS_futex, &self->running, FUTEX_WAIT, 0, &(struct timespec){.tv_sec = 2}, NULL, 0) == 0) continue;
    require(errno == EAGAIN || errno == EINTR || errno == ETIMEDOUT, "futex");
    // The pipe reports an error once the supervisor has been killed, and then no turn will come.
    if (errno == ETIMEDOUT && REAL(poll)(&(struct pollfd){.fd = YIELD_FD}, 1, 0) > 0) _exit(EXIT_FAILURE);
  }
}

// Lets other processes run. Signals stay blocked meanwhile, so that no handler runs out of turn.
// Returns false, with errno set to EINTR, if a signal has been delivered.
static bool yield(int64_t timeout_at) {
  sigset_t mask = block_signals();
  self->timeout_at = timeout_at;
  self->running = 0;
  require(write(YIELD_FD, "", 1) == 1, "write");
  wait_for_turn();

  if (self->exited_child) {
    // The supervisor can see an exit just before the kernel sends SIGCHLD. This call returns only after both.
    require(waitid(P_PID, (id_t)self->exited_child, &(siginfo_t){0}, WEXITED | WNOWAIT) == 0, "waitid");
    self->exited_child = 0;
  }
  if (self->alarm_at <= state->monotonic_time) {
    self->alarm_at = NEVER;
    require(raise(SIGALRM) == 0, "raise");
  }
  sigset_t pending;
  require(sigpending(&pending) == 0, "sigpending");
  bool interrupted = false;
  for (int number = 1; number < NSIG; number++) {
    interrupted |= sigismember(&pending, number) == 1 && sigismember(&mask, number) == 0;
  }
  restore_signals(&mask);
  if (interrupted) errno = EINTR;
  return !interrupted;
}

// The body of a call that waits for `duration`, or for ever if that is negative. `blocking` is the real call, and
// `immediate` is the same call with no timeout. Both give 0 if nothing is ready.
#define WAIT(duration, blocking, immediate)                                                                            \
  int64_t limit = (duration);                                                                                          \
  if (!scheduled()) {                                                                                                  \
    int result = (blocking);                                                                                           \
    if (self && result == 0 && limit > 0) time_waited += limit;                                                        \
    return result;                                                                                                     \
  }                                                                                                                    \
  int64_t timeout_at = limit < 0 ? NEVER : state->monotonic_time + limit;                                              \
  do {                                                                                                                 \
    int result = (immediate);                                                                                          \
    if (result != 0 || state->monotonic_time >= timeout_at) return result;                                             \
  } while (yield(timeout_at));                                                                                         \
  return -1

int epoll_ctl(int epoll, int operation, int fd, struct epoll_event *event) {
  if (scheduled() && operation != EPOLL_CTL_DEL && (event->events & EPOLLOUT)) self->polls_output = true;
  return REAL(epoll_ctl)(epoll, operation, fd, event);
}

int epoll_wait(int epoll, struct epoll_event *events, int count, int ms) {
  WAIT(ms * INT64_C(1000), REAL(epoll_wait)(epoll, events, count, ms), REAL(epoll_wait)(epoll, events, count, 0));
}

int poll(struct pollfd *fds, nfds_t count, int ms) {
  if (scheduled()) self->polls_output = true;
  WAIT(ms * INT64_C(1000), REAL(poll)(fds, count, ms), REAL(poll)(fds, count, 0));
}

// Unlike `select`, this leaves the sets as they are if nothing is ready, so it can be called again.
static int select_now(int count, fd_set *sets[3]) {
  fd_set copies[3] = {0};
  for (int i = 0; i < 3; i++) {
    if (sets[i]) copies[i] = *sets[i];
  }
  int ready = REAL(select)(count, &copies[0], &copies[1], &copies[2], &(struct timeval){0});
  for (int i = 0; i < 3; i++) {
    if (sets[i] && ready > 0) *sets[i] = copies[i];
  }
  return ready;
}

static int wait_in_select(int count, fd_set *sets[3], struct timeval *timeout) {
  WAIT(timeout ? to_microseconds(timeout->tv_sec, timeout->tv_usec) : -1,
       REAL(select)(count, sets[0], sets[1], sets[2], timeout), select_now(count, sets));
}

int select(int count, fd_set *reads, fd_set *writes, fd_set *errors, struct timeval *timeout) {
  if (scheduled() && writes) self->polls_output = true;
  fd_set *sets[3] = {reads, writes, errors};
  int ready = wait_in_select(count, sets, timeout);
  for (int i = 0; i < 3; i++) {
    if (sets[i] && ready == 0) FD_ZERO(sets[i]);
  }
  return ready;
}

int nanosleep(const struct timespec *time, struct timespec *remaining) {
  int64_t duration = to_microseconds(time->tv_sec, (time->tv_nsec + 999) / 1000);
  if (scheduled() && remaining) *remaining = *time;
  WAIT(duration, REAL(nanosleep)(time, remaining), 0);
}

int usleep(useconds_t duration) { WAIT(duration, REAL(usleep)(duration), 0); }

int sem_wait(sem_t *semaphore) {
  if (!scheduled()) return REAL(sem_wait)(semaphore);
  while (sem_trywait(semaphore) != 0) {
    if (errno != EAGAIN) return -1;
    self->semaphore = semaphore;
    bool woken = yield(NEVER);
    self->semaphore = NULL;
    if (!woken) return -1;
  }
  return 0;
}

int sem_post(sem_t *semaphore) {
  for (int slot = 0; scheduled() && slot < state->slots; slot++) {
    if (state->processes[slot].semaphore == semaphore) state->processes[slot].runnable = true;
  }
  return REAL(sem_post)(semaphore);
}

// Processes. Servers put pids into replies and seeds, so the pids must repeat.

pid_t getpid(void) { return scheduled() ? self->pid : (pid_t)syscall(SYS_getpid); }

static pid_t fork_scheduled(void) {
  int slot = 0;
  while (slot < MAX_PROCESSES && state->processes[slot].pid) slot++;
  if (slot == MAX_PROCESSES) {
    dprintf(STDERR_FILENO, "a simulated server can have at most %d processes\n", MAX_PROCESSES);
    errno = EAGAIN;
    return -1;
  }
  struct process *child = &state->processes[slot];
  *child = (struct process){.parent = (int)(self - state->processes), .timeout_at = NEVER, .alarm_at = NEVER};

  sigset_t mask = block_signals();
  pid_t real_pid = REAL(fork)();
  require(real_pid >= 0, "fork");
  if (real_pid == 0) {
    self = child;
    wait_for_turn();
  } else {
    child->pid = state->next_pid++;
    child->real_pid = real_pid;
    child->runnable = true;
    if (slot == state->slots) state->slots++;
    if (!state->first_child) state->first_child = slot;
  }
  restore_signals(&mask);
  return real_pid == 0 ? 0 : child->pid;
}

pid_t fork(void) {
  if (!self) return REAL(fork)();
  uint64_t child_seed = next_random(&random_state);
  pid_t pid = scheduled() ? fork_scheduled() : REAL(fork)();
  if (pid == 0) {
    random_state = child_seed;
    time_waited = 0;
  }
  return pid;
}

// A process group is treated as its leader. No process outside the server can be signalled.
int kill(pid_t pid, int number) {
  if (!scheduled()) return (int)syscall(SYS_kill, pid, number);
  for (int slot = 0; slot < state->slots; slot++) {
    struct process *target = &state->processes[slot];
    if (!target->pid || (target->pid != pid && -target->pid != pid)) continue;
    if (target != self && number != 0) target->runnable = true;
    return (int)syscall(SYS_kill, target->real_pid, number);
  }
  errno = ESRCH;
  return -1;
}

pid_t waitpid(pid_t pid, int *status, int options) {
  if (!scheduled()) return REAL(waitpid)(pid, status, options);
  for (;;) {
    bool has_children = false;
    for (int slot = 1; slot < state->slots; slot++) {
      struct process *child = &state->processes[slot];
      if (!child->pid || &state->processes[child->parent] != self || (pid > 0 && child->pid != pid)) continue;
      has_children = true;
      if (!child->exited) continue;
      require(REAL(waitpid)(child->real_pid, status, 0) == child->real_pid, "waitpid");
      pid_t reaped = child->pid;
      child->pid = 0;
      return reaped;
    }
    if (!has_children) {
      errno = ECHILD;
      return -1;
    }
    if (options & WNOHANG) return 0;
    yield(NEVER);
  }
}
