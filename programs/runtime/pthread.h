/* Declarations only, so that a file whose main starts threads still compiles. In a scenario, the
 * `core` directive starts them. */
#pragma once

#include <stddef.h>

typedef unsigned long pthread_t;
typedef struct pthread_attr_t pthread_attr_t;

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*start)(void *),
                   void *argument);
int pthread_join(pthread_t thread, void **result);
