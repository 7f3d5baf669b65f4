// The memory that the supervisor shares with the server's processes.
// Only one of them runs at a time, and `running` hands over between them, so no other field needs a lock.
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#define MAX_PROCESSES 1024
#define NEVER INT64_MAX

// The descriptors that every server process inherits.
enum {
  FOLDER_FD = 3,  // The server's folder. The server uses /proc/self/fd/3, which is short and the same in every run.
  STATE_FD = 4,   // The memory file that holds `struct state`.
  YIELD_FD = 5,   // A process writes one byte here when it starts to wait.
  LIBRARY_FD = 6, // The preloaded library, which may be in a folder that the server's user cannot read.
};

// All times are in microseconds.
struct process {
  atomic_int running; // A futex. The supervisor sets it, and the process clears it.
  pid_t pid;          // The pid that the server sees, or 0 if this slot is free.
  pid_t real_pid;
  int parent;          // The parent's slot.
  pid_t exited_child;  // The real pid of a child that has exited since this process last ran.
  bool runnable;       // Something has happened that may end its wait.
  bool exited;         // It has exited, and its parent has not reaped it yet.
  bool serves_clients; // It has had a client connection.
  bool polls_output;   // It has waited for room to write, so it must run whenever its output has been read.
  const void *semaphore; // The semaphore that it waits for.
  int64_t timeout_at;    // When its wait times out.
  int64_t alarm_at;      // When it gets SIGALRM.
};

struct state {
  bool scheduled; // False while a server is being prepared. Its processes then run freely and wait in real time.
  int64_t monotonic_time;
  int64_t wall_time;
  uint64_t seed;
  pid_t next_pid;
  int first_child; // The slot of the first process that was forked since the supervisor cleared this field.
  int slots;       // Every slot from this one on is free.
  struct process processes[MAX_PROCESSES];
};

// The SplitMix64 generator. Stored seeds depend on these numbers.
static inline uint64_t next_random(uint64_t *state) {
  *state += 0x9e3779b97f4a7c15;
  uint64_t bits = *state;
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}
