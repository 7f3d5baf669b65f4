// The supervisor owns one server: its folder, its processes and its connections. It knows no server's protocol.
//   supervisor.c   reads the simulator's requests, and sends events back
//   processes.c    starts and kills the server, and runs its processes one at a time
//   connections.c  moves bytes to and from the server's socket
#pragma once
#define _GNU_SOURCE
#include "shared.h"

#include <poll.h>
#include <stddef.h>

// src/servers/supervisor.ts has the same numbers and layouts.
#define MAX_PAYLOAD (256 * 1024)
#define MAX_CONNECTIONS 4096

enum operation {
  OP_SPAWN,   // Starts a program unscheduled. The payload is its arguments, each followed by a zero byte.
  OP_START,   // Starts a program scheduled, with `id` as its seed.
  OP_SIGNAL,  // Sends the signal `id` to the program.
  OP_KILL,    // Kills every process, and closes every connection.
  OP_ADVANCE, // Only sets the clocks, as every request does.
  OP_CONNECT, // This and the following operations apply to the connection `id`.
  OP_WRITE,   // The next write or shutdown must wait for EVENT_WRITTEN.
  OP_SHUTDOWN,
  OP_CLOSE,
  OP_RESUME, // Allows another MAX_PAYLOAD bytes of EVENT_DATA.
};

struct request {
  uint32_t operation, id, size, padding;
  double monotonic_time, wall_time;
};

enum event {
  EVENT_DATA,
  EVENT_WRITTEN,
  EVENT_CLOSED,
  EVENT_IDLE,    // This and the following events end a reply. The payload is a `struct deadlines`.
  EVENT_EXITED,  // `id` is the program's wait status.
  EVENT_TIMEOUT, // The processes were still running after the time limit.
  EVENT_FAILED,  // `id` is an errno, and the payload is a message. The supervisor exits.
};

// When a process next has to run without any input, or infinity.
struct deadlines {
  double clients, background;
};

// supervisor.c

// Reports errno, removes the server and exits, unless the call has succeeded.
void require(bool succeeded, const char *call);
void emit(enum event type, uint32_t id, const void *payload, size_t size);
// Waits for one of two descriptors. It exits if the simulator has gone, and returns false after `ms`.
bool wait_for(struct pollfd *first, struct pollfd *second, int ms);

// processes.c

extern struct state *state;
void prepare_processes(const char *library, const char *user);
void start_server(char **arguments, bool scheduled, uint32_t seed);
void signal_server(int number);
void kill_server(void);
// Starts the time limit of a request.
void start_timing(void);
// Runs one process until it waits or exits. Returns false if the time limit has passed.
bool run_process(int slot);
// Picks a process that can run, or returns -1.
int pick_process(bool at_random);
bool server_has_exited(int *status);
struct deadlines next_deadlines(void);

// connections.c

// Returns false if the time limit has passed.
bool open_connection(uint32_t id, const char *path);
void operate_on_connection(const struct request *request, const char *payload);
// Moves what it can in both directions. Returns true if that may let a process continue.
bool transfer(void);
void close_connections(void);
