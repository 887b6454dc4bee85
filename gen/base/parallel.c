#include "base/parallel.h"

#include <mpfr.h>
#include <unistd.h>
#ifdef _WIN32
#include <windows.h>
#endif

#include "base/number.h"
#include "base/threads.h"

/* Some systems give a thread only 128 kB, and kernels are built on the stack. */
enum { STACK_BYTES = 8 << 20 };

/* The stride of a scattered loop. Being a prime above any count of items, it reaches them all. */
#define SCATTER INT64_C(2654435761)

struct team {
    const struct parallel_loop *loop;
    pthread_mutex_t lock;
    int64_t started, earliest_fault; /* by the order of starting; the count if there is no fault */
};

int parallel_core_count(void)
{
#ifdef _WIN32
    SYSTEM_INFO system;
    GetSystemInfo(&system);
    const int64_t cores = system.dwNumberOfProcessors;
#elif defined(__wasm__)
    const int64_t cores = 1;
#else
    const int64_t cores = sysconf(_SC_NPROCESSORS_ONLN);
#endif
    return (int)i64_clamp(cores, 1, PARALLEL_MAX_JOBS);
}

/* With the lock held. */
static bool may_start(const struct team *team)
{
    const struct parallel_loop *loop = team->loop;
    return team->started < loop->count && (loop->finishes || team->earliest_fault == loop->count);
}

static void work(struct team *team)
{
    const struct parallel_loop *loop = team->loop;
    void *worker = loop->begin ? loop->begin(loop->context) : loop->context;
    pthread_mutex_lock(&team->lock);
    while (may_start(team)) {
        const int64_t order = team->started++;
        if (loop->progress)
            progress_report(loop->progress, loop->activity,
                            loop->done_before + (1 - loop->done_before - loop->left_after) *
                                                    (double)order / (double)loop->count);
        pthread_mutex_unlock(&team->lock);
        const bool holds =
            loop->run(worker, loop->scatters ? order * SCATTER % loop->count : order);
        pthread_mutex_lock(&team->lock);
        if (!holds && order < team->earliest_fault) {
            team->earliest_fault = order;
            if (loop->keep_fault)
                loop->keep_fault(loop->context, worker);
        }
    }
    if (loop->end)
        loop->end(loop->context, worker);
    pthread_mutex_unlock(&team->lock);
}

static void *help(void *team)
{
    work(team);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    return NULL;
}

bool parallel_for(const struct parallel_loop *loop)
{
    /* An MPFR built without thread-local storage shares its caches between threads. */
    const int64_t helpers = mpfr_buildopt_tls_p()
                                ? i64_min(int_min(loop->jobs, PARALLEL_MAX_JOBS), loop->count) - 1
                                : 0;
    struct team team = {loop, .earliest_fault = loop->count};
    pthread_t threads[PARALLEL_MAX_JOBS];
    pthread_attr_t attributes;
    pthread_mutex_init(&team.lock, NULL);
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    int started = 0;
    while (started < helpers && !pthread_create(&threads[started], &attributes, help, &team))
        started++;
    pthread_attr_destroy(&attributes);
    work(&team);
    for (int i = 0; i < started; i++)
        pthread_join(threads[i], NULL);
    pthread_mutex_destroy(&team.lock);
    return team.earliest_fault == loop->count;
}
