// Usage: supervisor FOLDER LIBRARY SOCKET [USER]
// It creates FOLDER and answers requests on two FIFOs there. When its standard input ends, which also happens if the
// simulator is killed, it kills the server and removes the folder.
#include "supervisor.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAX_ARGUMENTS 128

struct event_header {
  uint32_t type, id, size;
};

static const char *folder; // It is set once this process has created the folder.
static const char *socket_path;
static int requests = -1, replies = -1;
static char output[sizeof(struct event_header) + MAX_PAYLOAD];
static size_t output_size;

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *position) {
  (void)status, (void)type, (void)position;
  if (remove(path) != 0) perror(path);
  return 0;
}

static _Noreturn void clean_up_and_exit(int code) {
  kill_server();
  if (folder && nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS | FTW_MOUNT) != 0) perror(folder);
  _exit(code);
}

void require(bool succeeded, const char *call) {
  if (succeeded) return;
  struct {
    struct event_header header;
    char text[256];
  } event = {.header = {.type = EVENT_FAILED, .id = (uint32_t)errno}};
  snprintf(event.text, sizeof event.text, "%s: %s", call, strerror(errno));
  event.header.size = (uint32_t)strlen(event.text);
  if (write(replies, &event, sizeof event.header + event.header.size) < 0) fputs(event.text, stderr);
  clean_up_and_exit(EXIT_FAILURE);
}

bool wait_for(struct pollfd *first, struct pollfd *second, int ms) {
  struct pollfd fds[] = {{.fd = STDIN_FILENO, .events = POLLIN}, *first, second ? *second : (struct pollfd){.fd = -1}};
  int ready;
  while ((ready = poll(fds, 3, ms)) < 0) require(errno == EINTR, "poll");
  if (fds[0].revents) clean_up_and_exit(EXIT_SUCCESS);
  *first = fds[1];
  if (second) *second = fds[2];
  return ready > 0;
}

static void receive(void *buffer, size_t size) {
  for (size_t done = 0; done < size;) {
    ssize_t count = read(requests, (char *)buffer + done, size - done);
    require(count > 0 || errno == EAGAIN, "reading a request");
    if (count > 0) done += (size_t)count;
    else wait_for(&(struct pollfd){.fd = requests, .events = POLLIN}, NULL, -1);
  }
}

static void flush(void) {
  for (size_t done = 0; done < output_size;) {
    ssize_t count = write(replies, output + done, output_size - done);
    require(count > 0 || errno == EAGAIN, "writing a reply");
    if (count > 0) done += (size_t)count;
    else wait_for(&(struct pollfd){.fd = replies, .events = POLLOUT}, NULL, -1);
  }
  output_size = 0;
}

void emit(enum event type, uint32_t id, const void *payload, size_t size) {
  struct event_header header = {.type = type, .id = id, .size = (uint32_t)size};
  if (output_size + sizeof header + size > sizeof output) flush();
  memcpy(output + output_size, &header, sizeof header);
  if (size > 0) memcpy(output + output_size + sizeof header, payload, size);
  output_size += sizeof header + size;
}

// Runs the server until all its processes wait. Returns false if the time limit has passed.
static bool run_until_idle(bool at_random) {
  while (state->scheduled) {
    int slot = pick_process(at_random);
    if (slot >= 0 && !run_process(slot)) return false;
    if (slot < 0 && !transfer()) break;
  }
  return true;
}

static void start(const struct request *request, char *payload) {
  char *arguments[MAX_ARGUMENTS + 1] = {0};
  for (size_t at = 0, count = 0; at < request->size; at += strlen(payload + at) + 1) {
    errno = E2BIG;
    require(count < MAX_ARGUMENTS, "a server can have at most 128 arguments");
    arguments[count++] = payload + at;
  }
  start_server(arguments, request->operation == OP_START, request->id);
}

// Returns false if the time limit has passed.
static bool perform(const struct request *request, char *payload) {
  switch (request->operation) {
  case OP_SPAWN:
  case OP_START:
    close_connections();
    start(request, payload);
    // A process that overtook an older sibling might sleep until that one is ready, and starting must take no time.
    return run_until_idle(false);
  case OP_SIGNAL:
    signal_server((int)request->id);
    return true;
  case OP_KILL:
    kill_server();
    close_connections();
    return true;
  }
  // Whatever has fallen due since the last request happens first.
  if (pick_process(false) >= 0 && !run_until_idle(true)) return false;
  if (request->operation == OP_ADVANCE) return true;
  if (request->operation != OP_CONNECT) operate_on_connection(request, payload);
  else if (!open_connection(request->id, socket_path)) return false;
  return run_until_idle(true);
}

static void answer_request(void) {
  static char payload[MAX_PAYLOAD + 1];
  struct request request;
  wait_for(&(struct pollfd){.fd = requests, .events = POLLIN}, NULL, -1);
  receive(&request, sizeof request);
  errno = EMSGSIZE;
  require(request.size <= MAX_PAYLOAD, "a request can have at most 256 KiB");
  receive(payload, request.size);
  payload[request.size] = '\0';

  state->monotonic_time = (int64_t)request.monotonic_time;
  state->wall_time = (int64_t)request.wall_time;
  start_timing();
  bool in_time = perform(&request, payload);
  int status = 0;
  if (in_time && !server_has_exited(&status)) {
    struct deadlines deadlines = next_deadlines();
    emit(EVENT_IDLE, 0, &deadlines, sizeof deadlines);
  } else {
    kill_server();
    close_connections();
    emit(in_time ? EVENT_EXITED : EVENT_TIMEOUT, (uint32_t)status, NULL, 0);
  }
  flush();
}

static int open_fifo(const char *name) {
  require(mkfifo(name, 0600) == 0, "mkfifo");
  int fd = open(name, O_RDWR | O_NONBLOCK | O_CLOEXEC);
  require(fd >= 0, "opening a FIFO");
  return fd;
}

// Standard input is a socket. Ending it makes `wait_for` clean up, outside the signal handler.
static void end_input(int number) {
  (void)number;
  int saved = errno;
  if (shutdown(STDIN_FILENO, SHUT_RD) != 0) _exit(EXIT_FAILURE);
  errno = saved;
}

int main(int argc, char **argv) {
  errno = EINVAL;
  require(argc == 4 || argc == 5, "usage: supervisor FOLDER LIBRARY SOCKET [USER]");
  require(signal(SIGPIPE, SIG_IGN) != SIG_ERR && signal(SIGTERM, end_input) != SIG_ERR &&
              signal(SIGINT, end_input) != SIG_ERR && signal(SIGHUP, end_input) != SIG_ERR,
          "signal");
  umask(0077);
  require(mkdir(argv[1], 0700) == 0, "creating the server's temporary folder");
  folder = argv[1];
  socket_path = argv[3];
  require(chdir(folder) == 0, "chdir");
  prepare_processes(argv[2], argv[4]);
  requests = open_fifo("requests");
  replies = open_fifo("replies");
  require(write(STDOUT_FILENO, "\n", 1) == 1, "reporting readiness");
  for (;;) answer_request();
}
