/* The threads that help with long products, on the cores that the scheduler has left idle.
 *
 * A thread holds one of its team's cores while it runs, and gives it up to sleep. Whoever wakes
 * it takes the core for it. Nobody spins, and nobody calls the system while it holds the lock.
 */
#include <stdlib.h>

#include "kernel.h"

enum { STACK_BYTES = 2 << 20 };

typedef struct Sleeper {
    Bell bell;
    Team *team; /* for a helper: whose core it is woken on, or NULL to end */
    struct Sleeper *next;
} Sleeper;

typedef struct Batch {
    Team *team;
    Task *task;
    void *context;
    size_t count, helpers;
    atomic_size_t taken;
    bool owner_sleeps;
    Sleeper owner;
    struct Batch *earlier, *later;
} Batch;

static Lock mutex = UNLOCKED;
/* A ring of those that may have tasks left. The oldest, with the longest tasks, are first. */
static Batch offers = {.earlier = &offers, .later = &offers};
static Sleeper *sleepers;
static bool dismissed; /* until the next offer: a helper that is still on its way ends too */
static _Thread_local bool is_helper;

static void lock(void) { take_lock(&mutex); }
static void unlock(void) { give_lock(&mutex); }

static void forget_the_other_threads(void) {
    offers.earlier = offers.later = &offers, sleepers = NULL;
    unlock();
}

__attribute__((constructor)) static void prepare_for_forks(void) {
    around_forks(lock, unlock, forget_the_other_threads);
}

void team_release(Team *team) {
    if (!--team->users) free(team);
}

static size_t tasks_left(const Batch *batch) {
    return batch->count - least(batch->taken, batch->count);
}

static void withdraw(Batch *batch) {
    batch->earlier->later = batch->later, batch->later->earlier = batch->earlier;
    batch->earlier = batch->later = batch;
}

/* The team's first batch with tasks left after this one, or NULL. */
static Batch *offer_after(Batch *batch, const Team *team) {
    for (Batch *next; (next = batch->later) != &offers;) {
        if (!tasks_left(next)) withdraw(next);
        else if (next->team == team) return next;
        else batch = next;
    }
    return NULL;
}

static void *help(void *team);

/* A thread that cannot be started only leaves more for the others. */
static void start_helper(Team *team) {
    if (start_thread(help, team, STACK_BYTES)) return;
    team->cannot_grow = true;
    team->waking--;
    team_lend(team, 1);
    team_release(team);
}

static Sleeper *woken_owner(Batch *batch) {
    batch->owner_sleeps = false;
    batch->team->idle--;
    return &batch->owner;
}

/* Gives an idle core to one more thread, if tasks wait for it. That is a new one if it is NULL. */
static bool recruit(Team *team, Sleeper **found) {
    const bool only_owners = !sleepers && team->cannot_grow;
    size_t wanted = 0;
    for (Batch *batch = &offers; only_owners || wanted <= team->waking;) {
        if (team->idle <= 0 || !(batch = offer_after(batch, team))) return false;
        if (batch->owner_sleeps) return (*found = woken_owner(batch));
        wanted += tasks_left(batch);
    }
    if ((*found = sleepers)) sleepers->team = team, sleepers = sleepers->next;
    team->idle--;
    team->waking++;
    team->users++;
    return true;
}

/* One at a time: each woken thread does the same, so their number doubles. */
static void fill_idle_cores_and_unlock(Team *team) {
    for (Sleeper *found; recruit(team, &found); lock()) {
        unlock();
        if (found) ring(&found->bell);
        else start_helper(team);
        if (team->idle <= 0) return;
    }
    unlock();
}

/* A helper stops early if the scheduler has taken its core back. */
static size_t next_task(Batch *batch) {
    return is_helper && batch->team->idle < 0 ? batch->count : batch->taken++;
}

/* Called with the lock. */
static void take_tasks(Batch *batch) {
    size_t i = next_task(batch);
    fill_idle_cores_and_unlock(batch->team);
    for (; i < batch->count; i = next_task(batch)) batch->task(batch->context, i);
    lock();
}

static void *help(void *first) {
    Sleeper self = {.team = first};
    bell_open(&self.bell);
    is_helper = true;
    use_default_floats();
    for (Team *team; (team = self.team); await(&self.bell)) {
        lock();
        team->waking--;
        Sleeper *woken = NULL;
        /* An owner that has waited for this thread's task goes on with its core. */
        for (Batch *batch; !woken && team->idle >= 0 && (batch = offer_after(&offers, team));) {
            batch->helpers++;
            take_tasks(batch);
            if (!--batch->helpers && batch->owner_sleeps && !tasks_left(batch))
                woken = woken_owner(batch);
        }
        if (dismissed) self.team = NULL, ring(&self.bell);
        else self.next = sleepers, sleepers = &self;
        team->idle++;
        fill_idle_cores_and_unlock(team);
        if (woken) ring(&woken->bell);
        team_release(team);
    }
    bell_close(&self.bell);
    return NULL;
}

/* The tasks from `first` on. */
static void offer(Team *team, Task *task, void *context, size_t first, size_t count) {
    Batch batch = {.team = team, .task = task, .context = context, .count = count, .taken = first};
    bell_open(&batch.owner.bell);
    lock();
    dismissed = false;
    batch.earlier = offers.earlier, batch.later = &offers;
    batch.earlier->later = offers.earlier = &batch;
    while (take_tasks(&batch), batch.helpers || tasks_left(&batch)) {
        batch.owner_sleeps = true;
        team->idle++;
        fill_idle_cores_and_unlock(team);
        await(&batch.owner.bell);
        lock();
    }
    withdraw(&batch);
    unlock();
    bell_close(&batch.owner.bell);
}

void run_tasks(Team *team, Task *task, void *context, size_t count, bool are_long) {
    size_t index = 0;
    for (; index < count; index++) {
        if (team && index + 1 < count && (are_long || team->idle > 0)) break;
        task(context, index);
    }
    if (index < count) offer(team, task, context, index, count);
}

void team_lend(Team *team, int cores) {
    lock();
    team->idle += cores;
    fill_idle_cores_and_unlock(team);
}

void dismiss_sleepers(void) {
    lock();
    Sleeper *sleeper = sleepers;
    sleepers = NULL, dismissed = true;
    unlock();
    for (Sleeper *next; sleeper; sleeper = next)
        next = sleeper->next, sleeper->team = NULL, ring(&sleeper->bell);
}
