// The library that is preloaded into a server. It replaces functions of the C library, for a process's main thread only.
//   preload-scheduling.c  turns every wait into a yield to the supervisor, and gives processes repeatable ids
//   preload-system.c      replaces the clocks, the random sources, and storage that would outlive the server
#pragma once
#define _GNU_SOURCE
#undef _FORTIFY_SOURCE // Fortified headers define some of the replaced functions themselves.
#include "shared.h"

#include <dlfcn.h>
#include <stddef.h>

#define SECOND INT64_C(1000000)

// The C library's own version of a function.
#define REAL(name)                                                                                                     \
  ({                                                                                                                   \
    static __typeof__(name) *real;                                                                                     \
    if (!real) real = dlsym(RTLD_NEXT, #name);                                                                         \
    require(real, "dlsym " #name);                                                                                     \
    real;                                                                                                              \
  })

// These names must not replace any of the server's own.
#pragma GCC visibility push(hidden)

extern struct state *state;
// This is NULL in helper threads, such as the allocator's, which therefore keep the real clock.
extern __thread struct process *self __attribute__((tls_model("initial-exec")));
extern uint64_t random_state;
// The clocks of an unscheduled process advance only by the waits that have timed out, so that setup is repeatable.
extern int64_t time_waited;

// Logs errno and exits, unless the call has succeeded.
void require(bool succeeded, const char *call);

#pragma GCC visibility pop

static inline bool scheduled(void) { return self && state->scheduled; }

// The upper limit, about 30,000 years, keeps sums from overflowing.
static inline int64_t to_microseconds(int64_t seconds, int64_t microseconds) {
  return (seconds < SECOND * SECOND ? seconds : SECOND * SECOND) * SECOND + microseconds;
}
