/* What the kernel needs of the operating system. posix.c and windows.c each provide all of it. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

/* A Bell is a semaphore on which one thread sleeps. macOS has none of POSIX's kind. */
#ifdef _WIN32
typedef void *Lock, *Once;
typedef atomic_int Bell;
#define UNLOCKED NULL
#define NOT_YET NULL
#else
#include <pthread.h>
typedef pthread_mutex_t Lock;
typedef pthread_once_t Once;
#define UNLOCKED PTHREAD_MUTEX_INITIALIZER
#define NOT_YET PTHREAD_ONCE_INIT
#ifdef __APPLE__
#include <dispatch/dispatch.h>
typedef dispatch_semaphore_t Bell;
#else
#include <semaphore.h>
typedef sem_t Bell;
#endif
#endif

/* ---- threads ---- */

void take_lock(Lock *lock);
void give_lock(Lock *lock);
void run_once(Once *once, void (*run)(void));
void bell_open(Bell *bell);
void bell_close(Bell *bell);
void ring(Bell *bell);
void await(Bell *bell);
/* Nobody waits for the thread, and it gets no signals. */
bool start_thread(void *(*run)(void *), void *argument, size_t stack_bytes);
/* The size of this thread's stack, or 0 if the system does not tell. */
size_t stack_bytes(void);
/* For this thread: round to nearest, keep tiny numbers, and trap nothing. */
void use_default_floats(void);
void around_forks(void (*before)(void), void (*in_the_parent)(void), void (*in_the_child)(void));

/* ---- memory ---- */

enum { HUGE_PAGE_BYTES = 2 << 20 };

/* Aligned for any vector. The size is a multiple of 64. */
void *allocate_aligned(size_t size);
void free_aligned(void *memory);
/* New pages, or NULL. Any `old` ones, which are fewer, are used again or given up. */
void *map_pages(size_t size, void *old, size_t old_size);
/* These take any range of whole pages, even across two mappings. Discarded ones stay mapped. */
void unmap_pages(void *memory, size_t size);
void discard_pages(void *memory, size_t size);
void prefer_huge_pages(void *memory, size_t size);
/* realloc and free, for blocks that may be long. Their blocks may be mixed with those of malloc.
 * The size that `deallocate` is told need only be about right. */
void *reallocate(void *memory, size_t size);
void deallocate(void *memory, size_t size);
/* Whether they keep what is freed, for so many heaps, or give it back now. */
void keep_freed_memory(int heaps);
void return_freed_memory(void);

/* ---- the process ---- */

/* A function of the GMP that this loaded library uses, if our malloc is also its own. */
void *gmp_function(const char *library, const char *name);
_Noreturn void exit_saying(const char *words, int code);
