/* A semaphore on which one thread sleeps. macOS has none of POSIX's kind. */
#pragma once

#ifdef __APPLE__
#include <dispatch/dispatch.h>

typedef dispatch_semaphore_t Bell;
static inline void bell_open(Bell *bell) { *bell = dispatch_semaphore_create(0); }
static inline void bell_close(Bell *bell) { dispatch_release(*bell); }
static inline void ring(Bell *bell) { dispatch_semaphore_signal(*bell); }
static inline void await(Bell *bell) { dispatch_semaphore_wait(*bell, DISPATCH_TIME_FOREVER); }
#else
#include <semaphore.h>

typedef sem_t Bell;
static inline void bell_open(Bell *bell) { sem_init(bell, 0, 0); }
static inline void bell_close(Bell *bell) { sem_destroy(bell); }
static inline void ring(Bell *bell) { sem_post(bell); }
static inline void await(Bell *bell) {
    while (sem_wait(bell)) continue; /* a signal has interrupted it */
}
#endif
