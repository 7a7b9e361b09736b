/* Declarations only, so that a file whose main sleeps or yields still compiles. */
#pragma once

#include <sys/types.h>

unsigned sleep(unsigned seconds);
int usleep(useconds_t microseconds);
pid_t getpid(void);
