/* Scratch memory. */
#include "kernel.h"

/* Small workspaces come from malloc. Faulting in the pages of a larger one costs a good
 * part of a product, so it is mapped in huge pages and stays mapped as an idle region.
 * A workspace takes only what it needs of a region, and memory is mapped only when no
 * region will do. Idle regions are unmapped where they would add much to the peak.
 * Short products come too often for a lock, and their workspaces all have one size. */
#ifdef __SANITIZE_ADDRESS__
#define MAPPED_BYTES ((size_t)32 << 20) /* the sanitizer guards only what malloc returns */
#else
#define MAPPED_BYTES ((size_t)1 << 19)
#endif
enum { SHORT_BYTES = 2 * HUGE_PAGE_BYTES, MAX_REGIONS = 256 };
/* Larger ones would raise the peak, if they sat idle beside the longest integers. */
#define WHOLLY_KEPT_BYTES ((size_t)210 << 20)

static Lock idle_lock = UNLOCKED;
static Workspace idle[MAX_REGIONS];
static size_t idle_count, in_use, most_in_use;
static atomic_size_t largest_taken;
static _Atomic(void *) idle_short[MAX_REGIONS];

static void lock_idle(void) { take_lock(&idle_lock); }
static void unlock_idle(void) { give_lock(&idle_lock); }

/* The child of a fork must not inherit a lock that another thread holds. */
__attribute__((constructor)) static void prepare_for_forks(void) {
    around_forks(lock_idle, unlock_idle, unlock_idle);
}

static size_t rounded_up(size_t size, size_t unit) { return (size + unit - 1) / unit * unit; }
static char *end_of(Workspace region) { return (char *)region.memory + region.size; }

/* Unmapping takes milliseconds, so it comes after the lock. */
static void unlock_and_unmap(bool unmaps) {
    Workspace gone[MAX_REGIONS];
    size_t count = 0;
    while (unmaps && idle_count) gone[count++] = idle[--idle_count];
    unlock_idle();
    while (count--) unmap_pages(gone[count].memory, gone[count].size);
}

static void make_idle(Workspace region, size_t unused) {
    lock_idle();
    in_use -= unused;
    for (size_t i = idle_count; i--;) {
        if (end_of(idle[i]) == region.memory) region.memory = idle[i].memory;
        else if (end_of(region) != idle[i].memory) continue;
        region.size += idle[i].size;
        idle[i] = idle[--idle_count];
    }
    if (region.size) idle[idle_count++] = region;
    unlock_and_unmap(idle_count == MAX_REGIONS);
}

/* From the smallest idle region of at least this size, or else by growing the largest. */
static char *take_region(size_t size, bool sets_the_peak) {
    Workspace *best = NULL, found = {0};
    lock_idle();
    size_t resident = in_use += size;
    most_in_use = most(most_in_use, in_use);
    for (Workspace *region = idle; region < idle + idle_count; region++) {
        resident += region->size;
        if (!best || (best->size < size ? region->size > best->size
                                        : region->size >= size && region->size < best->size))
            best = region;
    }
    if (best) found = *best, *best = idle[--idle_count];
    const bool grows = found.size < size;
    unlock_and_unmap(sets_the_peak || (grows && resident - found.size > most_in_use / 8 * 9));
    if (grows) {
        /* Workspaces tend to grow, and pages that are never touched cost nothing. */
        const size_t ample = rounded_up(size + size / 4, HUGE_PAGE_BYTES);
        found = (Workspace){map_pages(ample, found.memory, found.size), ample};
    }
    if (found.memory && sets_the_peak)
        discard_pages((char *)found.memory + size, found.size - size);
    if (found.memory) make_idle((Workspace){(char *)found.memory + size, found.size - size}, 0);
    else make_idle((Workspace){0}, size);
    return found.memory;
}

static void *take_short(void) {
    void *found = NULL;
    for (size_t i = 0; !found && i < MAX_REGIONS; i++)
        if (idle_short[i]) found = atomic_exchange(&idle_short[i], NULL);
    return found;
}

static void give_short(void *memory) {
    for (size_t i = 0; memory && i < MAX_REGIONS; i++)
        if (!idle_short[i]) memory = atomic_exchange(&idle_short[i], memory);
    if (memory) unmap_pages(memory, SHORT_BYTES);
}

static void release_shorts_and_integers(void) {
    for (void *memory; (memory = take_short());) unmap_pages(memory, SHORT_BYTES);
    return_freed_memory();
}

Workspace workspace_take(size_t size) {
    if (size < MAPPED_BYTES) return (Workspace){allocate_aligned(rounded_up(size, 64)), size};
    if (size <= SHORT_BYTES) {
        void *memory = take_short();
        return (Workspace){memory ? memory : map_pages(SHORT_BYTES, NULL, 0), SHORT_BYTES};
    }
    size = rounded_up(size, HUGE_PAGE_BYTES);
    /* Whatever is only kept for later must then make room first. */
    const bool sets_the_peak = size > WHOLLY_KEPT_BYTES / 2 && size >= largest_taken / 4 * 3;
    if (sets_the_peak) release_shorts_and_integers();
    largest_taken = most(largest_taken, size);
    return (Workspace){take_region(size, sets_the_peak), size};
}

/* The longest product takes five rows of its own length. Two of them make room for the sums and
 * cuts that follow it. */
static void drop_last_pages(Workspace given) {
    if (given.size <= WHOLLY_KEPT_BYTES) return;
    size_t kept = rounded_up(largest_taken / 5 * 3, HUGE_PAGE_BYTES);
    if (kept < given.size) discard_pages((char *)given.memory + kept, given.size - kept);
}

void workspace_give(Workspace given) {
    if (given.size < MAPPED_BYTES) free_aligned(given.memory);
    else if (given.size == SHORT_BYTES) give_short(given.memory);
    else drop_last_pages(given), make_idle(given, given.size);
}

void workspace_release_all(void) {
    lock_idle();
    most_in_use = largest_taken = 0;
    unlock_and_unmap(true);
    release_shorts_and_integers();
}
