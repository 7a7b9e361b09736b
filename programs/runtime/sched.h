/* A declaration only. No thread can call it. */
#pragma once

int sched_yield(void);
