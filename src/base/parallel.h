/* Independent jobs on several threads. */
#ifndef WF_BASE_PARALLEL_H
#define WF_BASE_PARALLEL_H

#include <stddef.h>

enum { WF_MAX_THREADS = 64 };

unsigned wf_processor_count(void);

/* Calls job(context, i) for each i below `count`, on up to `threads` threads, the caller's among
 * them. It cannot fail: with no threads to be had, the caller does all the work. */
void wf_parallel_for(size_t count, unsigned threads, void (*job)(void *context, size_t index),
                     void *context);

#endif
