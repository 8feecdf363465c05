/* Scratch memory. */
#define _DEFAULT_SOURCE
#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "kernel.h"

/* Small workspaces come from malloc. Faulting in the pages of a larger one costs a good
 * part of a product, so it is mapped in huge pages and stays mapped as an idle region.
 * A workspace takes only what it needs of a region, and memory is mapped only when no
 * region will do, after all are unmapped. So the resident pages are those of one peak. */
#ifdef __SANITIZE_ADDRESS__
#define MAPPED_BYTES ((size_t)32 << 20) /* the sanitizer guards only what malloc returns */
#else
#define MAPPED_BYTES ((size_t)1 << 19)
#endif
enum { HUGE_PAGE_BYTES = 2 << 20, REGION_UNIT = 1 << 18, MAX_REGIONS = 256 };
/* Larger ones would raise the peak, if they sat idle beside the longest integers. */
#define WHOLLY_KEPT_BYTES ((size_t)210 << 20)

static pthread_mutex_t idle_lock = PTHREAD_MUTEX_INITIALIZER;
static Workspace idle[MAX_REGIONS];
static size_t idle_count, largest_taken;

static void lock_idle(void) { pthread_mutex_lock(&idle_lock); }
static void unlock_idle(void) { pthread_mutex_unlock(&idle_lock); }

/* The child of a fork must not inherit a lock that another thread holds. */
__attribute__((constructor)) static void prepare_for_forks(void) {
    pthread_atfork(lock_idle, unlock_idle, unlock_idle);
}

static size_t rounded_up(size_t size, size_t unit) { return (size + unit - 1) / unit * unit; }
static char *end_of(Workspace region) { return (char *)region.memory + region.size; }

void prefer_huge_pages(void *memory, size_t size) {
#ifdef MADV_HUGEPAGE
    size_t first = rounded_up((size_t)memory, HUGE_PAGE_BYTES);
    size_t end = ((size_t)memory + size) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES;
    if (first < end) madvise((void *)first, end - first, MADV_HUGEPAGE);
#else
    (void)memory, (void)size;
#endif
}

static void unmap_idle(void) {
    for (; idle_count; idle_count--) munmap(idle[idle_count - 1].memory, idle[idle_count - 1].size);
}

/* The smallest idle region of at least this size, or a new one, or NULL. */
static Workspace *region_for(size_t size) {
    Workspace *best = NULL;
    for (Workspace *region = idle; region < idle + idle_count; region++)
        if (region->size >= size && (!best || region->size < best->size)) best = region;
    if (best) return best;

    unmap_idle();
    /* Workspaces tend to grow, and pages that are never touched cost nothing. */
    size = rounded_up(size + size / 4, HUGE_PAGE_BYTES);
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) return NULL;
    prefer_huge_pages(memory, size);
    idle[idle_count++] = (Workspace){memory, size};
    return idle;
}

static void release_freed_integers(void) {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

Workspace workspace_take(size_t size) {
    /* A workspace this large sets the peak, so what malloc keeps must make room first. */
    if (size > WHOLLY_KEPT_BYTES / 2) release_freed_integers();
    if (size < MAPPED_BYTES) return (Workspace){aligned_alloc(64, rounded_up(size, 64)), size};
    size = rounded_up(size, REGION_UNIT);
    Workspace taken = {0};
    lock_idle();
    Workspace *region = region_for(size);
    if (region) {
        largest_taken = most(largest_taken, size);
        taken = (Workspace){region->memory, size};
        *region = (Workspace){end_of(taken), region->size - size};
        if (!region->size) *region = idle[--idle_count];
    }
    unlock_idle();
    return taken;
}

/* The longest product takes five rows of its own length. Two of them make room for the sums and
 * cuts that follow it. */
static void drop_last_pages(Workspace given) {
    if (given.size <= WHOLLY_KEPT_BYTES) return;
    size_t kept = rounded_up(largest_taken / 5 * 3, HUGE_PAGE_BYTES);
    if (kept < given.size) madvise((char *)given.memory + kept, given.size - kept, MADV_DONTNEED);
}

void workspace_give(Workspace given) {
    if (given.size < MAPPED_BYTES) {
        free(given.memory);
        return;
    }
    lock_idle();
    drop_last_pages(given);
    for (size_t i = idle_count; i--;) {
        if (end_of(idle[i]) == given.memory) given.memory = idle[i].memory;
        else if (end_of(given) != idle[i].memory) continue;
        given.size += idle[i].size;
        idle[i] = idle[--idle_count];
    }
    if (idle_count == MAX_REGIONS) unmap_idle();
    idle[idle_count++] = given;
    unlock_idle();
}

void workspace_release_all(void) {
    lock_idle();
    unmap_idle();
    largest_taken = 0;
    unlock_idle();
    release_freed_integers();
}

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
