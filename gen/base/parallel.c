#include "base/parallel.h"

#include <mpfr.h>
#include <pthread.h>
#include <unistd.h>
#ifdef _WIN32
#include <windows.h>
#endif

#include "base/number.h"

/* Some systems give a thread only 128 kB, and kernels are built on the stack. */
enum { STACK_BYTES = 8 << 20 };

struct task {
    void (*work)(void *context);
    void *context;
};

int parallel_core_count(void)
{
#ifdef _WIN32
    SYSTEM_INFO system;
    GetSystemInfo(&system);
    const int64_t cores = system.dwNumberOfProcessors;
#else
    const int64_t cores = sysconf(_SC_NPROCESSORS_ONLN);
#endif
    return (int)i64_clamp(cores, 1, PARALLEL_MAX_JOBS);
}

static void *run_task(void *argument)
{
    const struct task *task = argument;
    task->work(task->context);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    return NULL;
}

void parallel_run(int jobs, void (*work)(void *context), void *context)
{
    /* An MPFR built without thread-local storage shares its caches between threads. */
    const int helpers = mpfr_buildopt_tls_p() ? int_min(jobs, PARALLEL_MAX_JOBS) - 1 : 0;
    struct task task = {work, context};
    pthread_t threads[PARALLEL_MAX_JOBS];
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    int started = 0;
    while (started < helpers && !pthread_create(&threads[started], &attributes, run_task, &task))
        started++;
    pthread_attr_destroy(&attributes);
    work(context);
    for (int i = 0; i < started; i++)
        pthread_join(threads[i], NULL);
}
