/* The threads that help with long products, on the cores that the scheduler has left idle.
 *
 * A thread holds one of its team's cores while it runs, and gives it up to sleep. Whoever wakes
 * it takes the core for it. Nobody spins.
 */
#define _DEFAULT_SOURCE
#include <fenv.h>
#include <pthread.h>
#include <signal.h>

#include "kernel.h"

/* Each woken thread wakes more, so no thread spends long on it. */
enum { WOKEN_AT_ONCE = 2, STACK_BYTES = 2 << 20 };

typedef struct Batch Batch;

typedef struct Sleeper {
    pthread_cond_t bell;
    bool asleep;
    Batch *batch; /* for a helper: what it is woken for, or NULL to end */
    struct Sleeper *next;
} Sleeper;

struct Batch {
    Team *team;
    Task *task;
    void *context;
    size_t count, helpers;
    atomic_size_t taken;
    Sleeper owner;
    Batch *next;
};

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static Batch *batches; /* the oldest first, since their tasks are the longest */
static Sleeper *sleepers;
static _Thread_local bool is_helper;

static void lock(void) { pthread_mutex_lock(&mutex); }
static void unlock(void) { pthread_mutex_unlock(&mutex); }

static void forget_the_other_threads(void) {
    batches = NULL, sleepers = NULL;
    unlock();
}

__attribute__((constructor)) static void prepare_for_forks(void) {
    pthread_atfork(lock, unlock, forget_the_other_threads);
}

static void wake(Sleeper *sleeper) {
    sleeper->asleep = false;
    pthread_cond_signal(&sleeper->bell);
}

static void *help(void *batch);

/* A thread that cannot be started only leaves more for the others. */
static bool start_helper(Batch *batch) {
    pthread_t thread;
    pthread_attr_t attributes;
    sigset_t all, usual;
    if (pthread_attr_init(&attributes)) return false;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    sigfillset(&all); /* Ctrl-C is for Python's threads */
    pthread_sigmask(SIG_SETMASK, &all, &usual);
    bool started = !pthread_create(&thread, &attributes, help, batch);
    pthread_sigmask(SIG_SETMASK, &usual, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}

static bool recruit(Batch *batch) {
    if (batch->owner.asleep) {
        wake(&batch->owner);
        return true;
    }
    if (sleepers) {
        sleepers->batch = batch;
        wake(sleepers);
        sleepers = sleepers->next;
    } else if (!start_helper(batch)) return false;
    batch->helpers++;
    return true;
}

static void fill_idle_cores(Team *team) {
    int woken = 0;
    for (Batch *batch = batches; batch && team->idle > 0; batch = batch->next)
        while (batch->team == team && team->idle > 0 && batch->taken < batch->count &&
               batch->helpers + !batch->owner.asleep < batch->count && recruit(batch)) {
            team->idle--;
            if (++woken == WOKEN_AT_ONCE) return;
        }
}

static void sleep_without_a_core(Sleeper *self, Team *team) {
    self->asleep = true;
    team->idle++;
    fill_idle_cores(team);
    while (self->asleep) pthread_cond_wait(&self->bell, &mutex);
}

/* Called with the lock. A helper stops early if the scheduler has taken its core back. */
static void take_tasks(Batch *batch) {
    fill_idle_cores(batch->team);
    unlock();
    for (size_t i; !(is_helper && batch->team->idle < 0) && (i = batch->taken++) < batch->count;)
        batch->task(batch->context, i);
    lock();
}

static void *help(void *first) {
    Sleeper self = {.bell = PTHREAD_COND_INITIALIZER, .batch = first};
    is_helper = true;
    fesetenv(FE_DFL_ENV);
    lock();
    for (Batch *batch; (batch = self.batch);) {
        take_tasks(batch);
        if (!--batch->helpers && batch->owner.asleep && batch->taken >= batch->count) {
            batch->team->idle--;
            wake(&batch->owner);
        }
        self.next = sleepers, sleepers = &self;
        sleep_without_a_core(&self, batch->team);
    }
    unlock();
    pthread_cond_destroy(&self.bell);
    return NULL;
}

void run_tasks(Team *team, Task *task, void *context, size_t count) {
    if (!team || count < 2) {
        for (size_t index = 0; index < count; index++) task(context, index);
        return;
    }
    Batch batch = {team, task, context, count, .owner.bell = PTHREAD_COND_INITIALIZER}, **link;
    lock();
    for (link = &batches; *link;) link = &(*link)->next;
    *link = &batch;
    while (take_tasks(&batch), batch.helpers || batch.taken < count)
        sleep_without_a_core(&batch.owner, team);
    for (link = &batches; *link != &batch;) link = &(*link)->next;
    *link = batch.next;
    unlock();
    pthread_cond_destroy(&batch.owner.bell);
}

void team_lend(Team *team, int cores) {
    lock();
    team->idle += cores;
    fill_idle_cores(team);
    unlock();
}

void dismiss_sleepers(void) {
    lock();
    for (; sleepers; sleepers = sleepers->next) sleepers->batch = NULL, wake(sleepers);
    unlock();
}
