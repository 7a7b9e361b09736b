/* Declarations only, so that a file whose main starts threads still compiles. */
#pragma once

#define thread_local _Thread_local

enum { thrd_success, thrd_busy, thrd_error, thrd_nomem, thrd_timedout };

typedef unsigned long thrd_t;
typedef int (*thrd_start_t)(void *);

int thrd_create(thrd_t *thread, thrd_start_t start, void *argument);
int thrd_join(thrd_t thread, int *result);
void thrd_yield(void);
