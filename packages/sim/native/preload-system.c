// Replaces the clocks, the random sources, and storage that would outlive the server.
#include "preload.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/shm.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

// Clocks. These must not call dlsym: it allocates, and jemalloc reads a clock while it initialises.

int clock_gettime(clockid_t clock, struct timespec *time) {
  if (!self) return (int)syscall(SYS_clock_gettime, clock, time);
  bool wall = clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE;
  int64_t now = (wall ? state->wall_time : state->monotonic_time) + time_waited;
  *time = (struct timespec){.tv_sec = now / SECOND, .tv_nsec = now % SECOND * 1000};
  return 0;
}

int gettimeofday(struct timeval *restrict time, void *restrict zone) {
  struct timespec now;
  if (clock_gettime(CLOCK_REALTIME, &now) != 0) return -1;
  TIMESPEC_TO_TIMEVAL(time, &now);
  if (zone) memset(zone, 0, sizeof(struct timezone));
  return 0;
}

time_t time(time_t *result) {
  struct timespec now;
  if (clock_gettime(CLOCK_REALTIME, &now) != 0) return -1;
  if (result) *result = now.tv_sec;
  return now.tv_sec;
}

// Only one-shot alarms are simulated.
int setitimer(__itimer_which_t which, const struct itimerval *restrict timer, struct itimerval *restrict previous) {
  if (!scheduled() || which != ITIMER_REAL) return (int)syscall(SYS_setitimer, which, timer, previous);
  int64_t delay = to_microseconds(timer->it_value.tv_sec, timer->it_value.tv_usec);
  self->alarm_at = delay > 0 ? state->monotonic_time + delay : NEVER;
  if (previous) *previous = (struct itimerval){0};
  return 0;
}

int getrusage(__rusage_who_t who, struct rusage *usage) {
  (void)who;
  *usage = (struct rusage){0};
  return 0;
}

// Randomness

ssize_t getrandom(void *buffer, size_t size, unsigned flags) {
  if (!self) return syscall(SYS_getrandom, buffer, size, flags);
  for (size_t i = 0; i < size; i++) ((uint8_t *)buffer)[i] = (uint8_t)next_random(&random_state);
  return (ssize_t)size;
}

// OpenSSL's generator mixes in sources that cannot be seeded.
int RAND_bytes(unsigned char *buffer, int size) { return getrandom(buffer, (size_t)size, 0) == size; }

// libuuid's generator mixes in the real thread id.
void uuid_generate_random(unsigned char uuid[16]) {
  require(RAND_bytes(uuid, 16), "getrandom");
  uuid[6] = (uuid[6] & 0x0f) | 0x40; // Version 4.
  uuid[8] = (uuid[8] & 0x3f) | 0x80; // The variant of RFC 9562.
}

FILE *fopen(const char *restrict path, const char *restrict mode) {
  if (self && strcmp(path, "/dev/urandom") == 0) {
    static unsigned char bytes[256];
    return RAND_bytes(bytes, sizeof bytes) ? fmemopen(bytes, sizeof bytes, "r") : NULL;
  }
  // A server that finds a constant time stamp counter in this file would use the counter as its clock.
  return REAL(fopen)(self && strcmp(path, "/proc/cpuinfo") == 0 ? "/dev/null" : path, mode);
}

FILE *fopen64(const char *restrict path, const char *restrict mode) { return fopen(path, mode); }

// Storage

// A System V segment would outlive a killed server, and its key could belong to another server. An anonymous mapping
// has neither problem. The id of a segment is its size.
int shmget(key_t key, size_t size, int flags) {
  (void)key;
  if ((flags & IPC_CREAT) && size <= INT32_MAX) return (int)size;
  errno = flags & IPC_CREAT ? EINVAL : ENOENT;
  return -1;
}

void *shmat(int id, const void *address, int flags) {
  (void)address, (void)flags;
  return mmap(NULL, (size_t)id, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
}

int shmdt(const void *address) {
  (void)address;
  return 0;
}

int shmctl(int id, int command, struct shmid_ds *status) {
  (void)id, (void)status;
  if (command == IPC_RMID) return 0;
  errno = EINVAL;
  return -1;
}

// A simulated crash kills only processes, and the page cache survives that, so nothing needs to reach the disk.
int fsync(int fd) {
  (void)fd;
  return 0;
}

int fdatasync(int fd) { return fsync(fd); }
