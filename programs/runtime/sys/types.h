#pragma once

#include <stddef.h>
#include <stdint.h>

typedef ptrdiff_t ssize_t;
typedef int pid_t, clockid_t;
typedef long off_t, time_t, clock_t;
typedef unsigned useconds_t;
