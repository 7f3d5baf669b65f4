// Moves bytes between the simulator and the server's socket, and marks the process that may then continue.
#include "supervisor.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

struct connection {
  uint32_t id;
  int fd;        // -1 once it is closed.
  int owner;     // The slot of the process that serves it.
  size_t credit; // How many more bytes the simulator accepts.
  char *input;   // What the server has not taken yet, or NULL.
  size_t input_size, input_sent;
};

static struct connection connections[MAX_CONNECTIONS];
static size_t count;

static void wake_owner(const struct connection *connection) { state->processes[connection->owner].runnable = true; }

static void close_connection(struct connection *connection) {
  if (connection->fd >= 0) require(close(connection->fd) == 0, "close");
  free(connection->input);
  *connection = (struct connection){.fd = -1};
}

void close_connections(void) {
  while (count > 0) close_connection(&connections[--count]);
}

bool open_connection(uint32_t id, const char *path) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  errno = ENAMETOOLONG;
  require(strlen(path) < sizeof address.sun_path, path);
  strcpy(address.sun_path, path);
  errno = EMFILE;
  require(count < MAX_CONNECTIONS, "a simulated server can have at most 4096 connections");

  int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  require(fd >= 0, "socket");
  if (connect(fd, (struct sockaddr *)&address, sizeof address) != 0) {
    require(errno == EAGAIN || errno == ECONNREFUSED || errno == ENOENT, "connect");
    require(close(fd) == 0, "close");
    emit(EVENT_CLOSED, id, NULL, 0);
    return true;
  }
  // The first process accepts the connection. If it forks in the same turn, the child serves the connection.
  state->first_child = 0;
  bool in_time = state->processes[0].exited || run_process(0);
  connections[count++] = (struct connection){.id = id, .fd = fd, .owner = state->first_child, .credit = MAX_PAYLOAD};
  state->processes[state->first_child].serves_clients = true;
  return in_time;
}

static bool send_input(struct connection *connection) {
  size_t remaining = connection->input_size - connection->input_sent;
  ssize_t sent = write(connection->fd, connection->input + connection->input_sent, remaining);
  if (sent < 0) {
    // If the server has closed the connection, the next read reports that.
    require(errno == EAGAIN || errno == EPIPE || errno == ECONNRESET, "writing to the server");
    return false;
  }
  connection->input_sent += (size_t)sent;
  if ((size_t)sent == remaining) {
    free(connection->input);
    connection->input = NULL;
    emit(EVENT_WRITTEN, connection->id, NULL, 0);
  }
  wake_owner(connection);
  return true;
}

static bool receive_output(struct connection *connection) {
  static char buffer[MAX_PAYLOAD];
  ssize_t size = read(connection->fd, buffer, connection->credit);
  if (size <= 0) {
    require(size == 0 || errno == ECONNRESET, "reading from the server");
    emit(EVENT_CLOSED, connection->id, NULL, 0);
    wake_owner(connection);
    close_connection(connection);
    return true;
  }
  emit(EVENT_DATA, connection->id, buffer, (size_t)size);
  connection->credit -= (size_t)size;
  if (state->processes[connection->owner].polls_output) wake_owner(connection);
  return true;
}

void operate_on_connection(const struct request *request, const char *payload) {
  struct connection *connection = connections;
  while (connection < connections + count && (connection->fd < 0 || connection->id != request->id)) connection++;
  // The server may have closed it earlier in this request.
  if (connection == connections + count) return;

  switch (request->operation) {
  case OP_WRITE:
    errno = EINVAL;
    require(!connection->input && request->size > 0, "a write must have bytes, and must follow the previous one");
    require((connection->input = malloc(request->size)), "malloc");
    memcpy(connection->input, payload, request->size);
    connection->input_size = request->size;
    connection->input_sent = 0;
    send_input(connection);
    break;
  case OP_SHUTDOWN:
    require(shutdown(connection->fd, SHUT_WR) == 0, "shutdown");
    wake_owner(connection);
    break;
  case OP_CLOSE:
    wake_owner(connection);
    close_connection(connection);
    break;
  case OP_RESUME:
    connection->credit = MAX_PAYLOAD;
    break;
  }
}

bool transfer(void) {
  static struct pollfd fds[MAX_CONNECTIONS];
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    if (connections[i].fd < 0) continue;
    fds[kept] = (struct pollfd){.fd = connections[i].credit > 0 ? connections[i].fd : -1, .events = POLLIN};
    connections[kept++] = connections[i];
  }
  count = kept;
  while (poll(fds, count, 0) < 0) require(errno == EINTR, "poll");

  bool moved = false;
  for (size_t i = 0; i < count; i++) {
    if (connections[i].input) moved |= send_input(&connections[i]);
    if (fds[i].revents) moved |= receive_output(&connections[i]);
  }
  return moved;
}
