/* POSIX threads. WebAssembly has none here, so each start of one fails, and a lock does nothing. */
#ifndef FPGEN_BASE_THREADS_H
#define FPGEN_BASE_THREADS_H

#ifndef __wasm__
#include <pthread.h>
#else
#include <sys/types.h>
#define pthread_create(thread, attributes, run, argument) ((void)(thread), (void)(run), 1)
#define pthread_join(thread, result) (void)(thread)
#define pthread_attr_init(attributes) (void)(attributes)
#define pthread_attr_setstacksize(attributes, bytes) (void)(bytes)
#define pthread_attr_destroy(attributes) (void)0
#define pthread_mutex_init(lock, attributes) (void)0
#define pthread_mutex_lock(lock) (void)0
#define pthread_mutex_unlock(lock) (void)0
#define pthread_mutex_destroy(lock) (void)0
#endif

#endif
