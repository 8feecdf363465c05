/* system.h on Linux, macOS and their kin. */
#define _GNU_SOURCE
#include "system.h"

#ifndef _WIN32
#include <dlfcn.h>
#include <fenv.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

void take_lock(Lock *lock) { pthread_mutex_lock(lock); }
void give_lock(Lock *lock) { pthread_mutex_unlock(lock); }
void run_once(Once *once, void (*run)(void)) { pthread_once(once, run); }

#ifdef __APPLE__
void bell_open(Bell *bell) { *bell = dispatch_semaphore_create(0); }
void bell_close(Bell *bell) { dispatch_release(*bell); }
void ring(Bell *bell) { dispatch_semaphore_signal(*bell); }
void await(Bell *bell) { dispatch_semaphore_wait(*bell, DISPATCH_TIME_FOREVER); }
#else
void bell_open(Bell *bell) { sem_init(bell, 0, 0); }
void bell_close(Bell *bell) { sem_destroy(bell); }
void ring(Bell *bell) { sem_post(bell); }
void await(Bell *bell) {
    while (sem_wait(bell)) continue; /* a signal has interrupted it */
}
#endif

bool start_thread(void *(*run)(void *), void *argument, size_t stack_bytes) {
    pthread_t thread;
    pthread_attr_t attributes;
    sigset_t all, usual;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, stack_bytes);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    sigfillset(&all); /* Ctrl-C is for Python's threads */
    pthread_sigmask(SIG_SETMASK, &all, &usual);
    const bool started = !pthread_create(&thread, &attributes, run, argument);
    pthread_sigmask(SIG_SETMASK, &usual, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}

size_t stack_bytes(void) {
    static _Thread_local size_t size;
#if defined(__APPLE__)
    size = pthread_get_stacksize_np(pthread_self());
#elif defined(__linux__)
    pthread_attr_t attributes;
    if (!size && !pthread_getattr_np(pthread_self(), &attributes)) {
        pthread_attr_getstacksize(&attributes, &size);
        pthread_attr_destroy(&attributes);
    }
#endif
    return size;
}

void use_default_floats(void) { fesetenv(FE_DFL_ENV); }

void around_forks(void (*before)(void), void (*in_the_parent)(void), void (*in_the_child)(void)) {
    pthread_atfork(before, in_the_parent, in_the_child);
}

void *allocate_aligned(size_t size) {
    void *memory;
    return posix_memalign(&memory, 64, size) ? NULL : memory;
}

void free_aligned(void *memory) { free(memory); }

void *map_pages(size_t size, void *old, size_t old_size) {
    void *memory = MAP_FAILED;
#ifdef MREMAP_MAYMOVE
    if (old_size) memory = mremap(old, old_size, size, MREMAP_MAYMOVE);
#endif
    if (memory == MAP_FAILED) {
        if (old_size) munmap(old, old_size);
        memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    }
    if (memory == MAP_FAILED) return NULL;
    prefer_huge_pages(memory, size);
    return memory;
}

void unmap_pages(void *memory, size_t size) { munmap(memory, size); }
void discard_pages(void *memory, size_t size) { madvise(memory, size, MADV_DONTNEED); }

void prefer_huge_pages(void *memory, size_t size) {
#ifdef MADV_HUGEPAGE
    size_t first = ((size_t)memory + HUGE_PAGE_BYTES - 1) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES;
    size_t end = ((size_t)memory + size) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES;
    if (first < end) madvise((void *)first, end - first, MADV_HUGEPAGE);
#else
    (void)memory, (void)size;
#endif
}

void *reallocate(void *memory, size_t size) { return realloc(memory, size); }
void deallocate(void *memory, size_t size) { (void)size, free(memory); }

/* By default glibc returns long integers to the system at once, and faults the next ones in
 * page by page. Few heaps keep what this retains small. */
void keep_freed_memory(int heaps) {
#ifdef __GLIBC__
    mallopt(M_ARENA_MAX, heaps);
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 64 << 20);
#else
    (void)heaps;
#endif
}

void return_freed_memory(void) {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

void *gmp_function(const char *library, const char *name) {
    void *handle = dlopen(library, RTLD_LAZY | RTLD_NOLOAD);
    return handle ? dlsym(handle, name) : NULL;
}

void exit_saying(const char *words, int code) {
    ssize_t written = write(STDERR_FILENO, words, strlen(words));
    (void)written;
    _exit(code);
}
#endif
