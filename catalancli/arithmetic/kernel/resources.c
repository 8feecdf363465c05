/* Threads and scratch memory. */
#define _DEFAULT_SOURCE
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "kernel.h"

enum { MAX_THREADS = 256 };

typedef struct {
    Task *task;
    void *context;
    size_t count;
    atomic_size_t next;
} Queue;

static void *drain(void *argument) {
    Queue *queue = argument;
    for (size_t index; (index = atomic_fetch_add(&queue->next, 1)) < queue->count;)
        queue->task(queue->context, index);
    return NULL;
}

void run_tasks(Task *task, void *context, size_t count, int threads) {
    if (threads <= 1) {
        for (size_t index = 0; index < count; index++) task(context, index);
        return;
    }
    Queue queue = {task, context, count, 0};
    pthread_t helpers[MAX_THREADS];
    size_t wanted = least(least((size_t)threads, count), MAX_THREADS), started = 0;
    /* A thread that cannot be started only leaves more for the others. */
    while (started + 1 < wanted && !pthread_create(&helpers[started], NULL, drain, &queue))
        started++;
    drain(&queue);
    while (started) pthread_join(helpers[--started], NULL);
}

/* Small workspaces come from malloc. Faulting in the pages of a larger one costs a good
 * part of a product, so it is mapped in huge pages, and kept for reuse up to a total. */
#ifdef __SANITIZE_ADDRESS__
#define MAPPED_BYTES ((size_t)32 << 20) /* the sanitizer guards only what malloc returns */
#else
#define MAPPED_BYTES ((size_t)1 << 20)
#endif
enum { HUGE_PAGE_BYTES = 2 << 20, KEPT_BYTES = 64 << 20 };
enum { KEPT_SLOTS = KEPT_BYTES / HUGE_PAGE_BYTES };

static pthread_mutex_t kept_lock = PTHREAD_MUTEX_INITIALIZER;
static Workspace kept[KEPT_SLOTS];
static size_t kept_count, kept_bytes;

static size_t rounded_up(size_t size, size_t unit) { return (size + unit - 1) / unit * unit; }

/* The smallest kept workspace that is large enough, or else the largest. */
static Workspace take_kept(size_t size) {
    Workspace found = {0};
    pthread_mutex_lock(&kept_lock);
    if (kept_count) {
        Workspace *best = kept;
        for (Workspace *other = kept; other < kept + kept_count; other++)
            if (best->size < size ? other->size > best->size
                                  : other->size >= size && other->size < best->size)
                best = other;
        found = *best;
        *best = kept[--kept_count];
        kept_bytes -= found.size;
    }
    pthread_mutex_unlock(&kept_lock);
    return found;
}

Workspace workspace_take(size_t size) {
    if (size < MAPPED_BYTES) return (Workspace){aligned_alloc(64, rounded_up(size, 64)), size};
    Workspace found = take_kept(size);
    if (found.size >= size) return found;
    if (found.size) munmap(found.memory, found.size);

    size = rounded_up(size, HUGE_PAGE_BYTES);
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) return (Workspace){0};
#ifdef MADV_HUGEPAGE
    madvise(memory, size, MADV_HUGEPAGE);
#endif
    return (Workspace){memory, size};
}

void workspace_give(Workspace workspace) {
    if (workspace.size < MAPPED_BYTES) {
        free(workspace.memory);
        return;
    }
    pthread_mutex_lock(&kept_lock);
    bool keep = kept_bytes + workspace.size <= KEPT_BYTES;
    if (keep) {
        kept[kept_count++] = workspace;
        kept_bytes += workspace.size;
    }
    pthread_mutex_unlock(&kept_lock);
    if (!keep) munmap(workspace.memory, workspace.size);
}

void workspace_release_all(void) {
    for (Workspace found; (found = take_kept(0)).size;) munmap(found.memory, found.size);
}
